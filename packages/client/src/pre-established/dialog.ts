import { ACCEPT_CONTACT, ICSI, mediaTypes, readInfo, readMedia, readResourceList, referralContent } from "@mcptt/mcptt";
import { type Content, establishDialog, header, isSuccess, type SipMessage } from "@mcptt/sip";
import { Session } from "../call/session.ts";
import { invite, sessionHeaders } from "../call/set-up.ts";
import type { Context } from "../context.ts";
import { RefusedError } from "../errors.ts";
import { type CallMedia, readRemoteMedia } from "../media/call-media.ts";
import { Conversation, newTag } from "../sip/conversation.ts";
import type { Incoming, UserAgent } from "../sip/user-agent.ts";

/** The headers of a call's INVITE that its REFER embeds (TS 24.379 10.1.1.2.2.1). */
const EMBEDDED = ["accept-contact", "answer-mode", "priv-answer-mode", "resource-priority", "privacy"];

/** The SIP side of a pre-established session. */
export class SessionDialog extends Session {
  /** A re-INVITE that offers a call (6.3.2.2.6.3). */
  onRinging: (incoming: Incoming) => void = () => {};

  /** 8.2.1. Resolves with the dialog and its 200. */
  static async open(
    { agent, identity }: Pick<Context, "agent" | "identity">,
    media: CallMedia,
  ): Promise<[SessionDialog, SipMessage]> {
    const conversation = Conversation.begin(agent.options.user, identity.preEstablished);
    const offer = [media.offer(false)];
    const headers = { ...sessionHeaders(agent), supported: ["timer", "norefersub", "tdialog", "replaces"] };
    const response = await invite(agent, conversation, { headers, parts: offer }, agent.closed);
    if (!isSuccess(response)) throw new RefusedError("The pre-established session", response);
    conversation.dialog = establishDialog(conversation.dialog, response);
    agent.acknowledge(conversation, response);
    const dialog = new SessionDialog(agent, conversation, media);
    try {
      const answer = readRemoteMedia(agent, response);
      media.aim(answer, readMedia({ ...response, parts: offer }, answer.audio).audio.payloadType);
      dialog.established(response);
    } catch (error) {
      await dialog.hangUp().catch(() => {});
      throw error;
    }
    return [dialog, response];
  }

  override onRequest(incoming: Incoming): void {
    const { request } = incoming;
    const rings =
      request.method === "INVITE" && (header(request, "answer-mode") ?? header(request, "priv-answer-mode"));
    if (rings) this.onRinging(incoming);
    else super.onRequest(incoming);
  }

  /** RFC 3891 3. */
  isReplacedBy(request: SipMessage): boolean {
    const [callId, ...params] = (header(request, "replaces") ?? "").split(";").map((piece) => piece.trim());
    const { dialog } = this.conversation;
    return (
      callId === dialog.callId &&
      params.includes(`to-tag=${dialog.localTag}`) &&
      params.includes(`from-tag=${dialog.remoteTag}`)
    );
  }

  /** A REFER outside the dialog that names it (RFC 4538), and wants no subscription (RFC 4488). */
  refer(agent: UserAgent, { headers, parts }: Content): Promise<SipMessage> {
    const { callId, localTag, remoteTag, remoteTarget, routeSet } = this.conversation.dialog;
    const conversation = Conversation.begin(agent.options.user, remoteTarget);
    conversation.dialog = { ...conversation.dialog, routeSet };
    const own = {
      contact: agent.contact,
      "accept-contact": ACCEPT_CONTACT,
      "p-preferred-service": ICSI,
      "p-preferred-identity": `<${agent.options.user}>`,
      "target-dialog": `${callId};local-tag=${remoteTag};remote-tag=${localTag}`,
      "refer-sub": "false",
      supported: ["norefersub", "tdialog"],
    };
    return agent.send(conversation, "REFER", { headers: { ...own, ...headers }, parts });
  }
}

/** The REFER that asks for what an INVITE with this content would. */
export function referralFor(established: SipMessage, { headers, parts }: Required<Content>): Content {
  const asInvite = { ...established, parts };
  const called = readResourceList(asInvite) ?? [readInfo(asInvite)?.requestUri ?? ""];
  const embedded = {
    headers: Object.fromEntries(EMBEDDED.map((name) => [name, headers[name]])),
    parts: parts.filter(({ type }) => type !== mediaTypes.resourceLists),
  };
  return referralContent(called, embedded, `${newTag()}@radio.invalid`);
}
