import {
  ACCEPT_CONTACT,
  ICSI,
  INFO_PACKAGE,
  infoPart,
  type MediaDescription,
  readMedia,
  releaseReasons,
} from "@mcptt/mcptt";
import {
  type BodyPart,
  type Content,
  establishDialog,
  type HeaderFields,
  isSuccess,
  type SipMessage,
} from "@mcptt/sip";
import type { Context } from "../context.ts";
import type { Securing } from "../encryption/outgoing.ts";
import { EncryptionError, RefusedError } from "../errors.ts";
import { CallMedia, readRemoteMedia } from "../media/call-media.ts";
import { infoIn } from "../priority/priority-state.ts";
import { Conversation } from "../sip/conversation.ts";
import { ALLOW, type UserAgent } from "../sip/user-agent.ts";
import { acknowledgeProgress } from "./reliable.ts";
import { Session } from "./session.ts";
import { afterTooBrief } from "./session-timer.ts";

const SESSION_SECONDS = 1800;

/** A call of any kind, as its INVITE would ask for it. */
export interface Attempt {
  /** Without the SDP. */
  content: Required<Content>;
  offer(media: CallMedia): BodyPart;
  /** The call is to be encrypted. */
  securing?: Securing;
  /** The session identity of a call to re-join. */
  rejoin?: string;
  signal: AbortSignal;
  onProvisional?(response: SipMessage): void;
  /** Sees the final response, whatever it is. */
  onResponse?(response: SipMessage): void;
}

/** There is a session if the response is a 2xx. */
export interface Attempted {
  response: SipMessage;
  session?: Session;
}

/** What every initial INVITE of a client has (TS 24.379 10.1.1.2.1.1 steps 3 to 8, and 10). */
export function sessionHeaders(agent: UserAgent): HeaderFields {
  return {
    contact: agent.contact,
    "accept-contact": ACCEPT_CONTACT,
    "p-preferred-service": ICSI,
    supported: ["timer", "100rel"],
    "session-expires": SESSION_SECONDS,
    "p-preferred-identity": `<${agent.options.user}>`,
    allow: ALLOW,
    "recv-info": INFO_PACKAGE,
  };
}

export async function invite(
  agent: UserAgent,
  conversation: Conversation,
  content: Content,
  signal: AbortSignal,
  onProvisional?: Attempt["onProvisional"],
): Promise<SipMessage> {
  const acknowledge = acknowledgeProgress(agent, conversation);
  const onProgress = (provisional: SipMessage): void => {
    acknowledge(provisional);
    onProvisional?.(provisional);
  };
  const response = await agent.send(conversation, "INVITE", content, signal, onProgress);
  const longer = afterTooBrief(response);
  if (!longer) return response;
  return agent.send(
    conversation,
    "INVITE",
    { ...content, headers: { ...content.headers, ...longer } },
    signal,
    onProgress,
  );
}

/** Throws unless the answer is as protected as the offer was. */
async function readAnswer(
  agent: UserAgent,
  media: CallMedia,
  response: SipMessage,
  securing: Securing | undefined,
): Promise<MediaDescription> {
  const answer = readRemoteMedia(agent, response, { mayBeSecure: securing !== undefined });
  if (!securing) return answer;
  const { secure, keyMessage } = answer.audio;
  if (!secure) throw new EncryptionError("it was answered in the clear");
  media.protect(await securing.complete({ keyMessage, by: infoIn(response).calledPartyId }));
  return answer;
}

/** "On receiving a SIP 2xx response", step 1: the user plane begins (TS 24.380 6.2.4.2.2). */
function startMedia(media: CallMedia, offer: SipMessage, answer: MediaDescription): void {
  const { octetAligned } = answer.audio;
  media.aim(answer, readMedia(offer, { octetAligned, mayBeSecure: true }).audio.payloadType);
  if (answer.floor?.implicitRequest || answer.floor?.granted) media.floor.awaitImplicitGrant();
  setImmediate(() => {
    if (answer.floor?.granted) media.floor.takeGrant({});
    media.listen();
  });
}

async function onDemand(
  { agent, identity }: Context,
  { content, offer, securing, rejoin, signal, onProvisional }: Attempt,
): Promise<Attempted> {
  const conversation = Conversation.begin(agent.options.user, rejoin ?? identity.participating);
  const media = await CallMedia.open(agent);
  let session: Session | undefined;
  try {
    const sdp = offer(media);
    const response = await invite(
      agent,
      conversation,
      { ...content, parts: [sdp, ...content.parts] },
      signal,
      onProvisional,
    );
    if (!isSuccess(response)) {
      media.close();
      return { response };
    }
    conversation.dialog = establishDialog(conversation.dialog, response);
    session = new Session(agent, conversation, media);
    // Until the ACK the server sends no BYE or re-INVITE, which a call that is still checking its key would miss.
    const answer = await readAnswer(agent, media, response, securing).finally(() =>
      agent.acknowledge(conversation, response),
    );
    if (media.floor.state === "ended") throw new Error("The call has ended");
    startMedia(media, { ...response, parts: [sdp] }, answer);
    session.established(response);
    return { response, session };
  } catch (error) {
    media.close();
    // The 2xx had an answer that we cannot use.
    const parts = error instanceof EncryptionError ? [infoPart({ releaseReason: releaseReasons.mikeyFailed })] : [];
    await session?.hangUp("hung-up", { parts }).catch(() => {});
    throw signal.aborted ? signal.reason : error;
  }
}

/** Makes a call on the pre-established session if that is free, and else on demand. `what` names it in a refusal. */
export async function setUp(context: Context, what: string, attempt: Attempt): Promise<Required<Attempted>> {
  const { signal, rejoin, onResponse } = attempt;
  const carried = rejoin === undefined ? await context.preEstablished.call(attempt) : undefined;
  const { response, session } = carried ?? (await onDemand(context, attempt));
  onResponse?.(response);
  // The 2xx crossed our CANCEL.
  if (signal.aborted) await session?.hangUp().catch(() => {});
  signal.throwIfAborted();
  if (!session) throw new RefusedError(what, response);
  return { response, session };
}

/** Swallows the 403 of 6.3.3.1.14 or 6.3.3.1.19, which has no warning. */
export function unlessPriority(error: unknown): undefined {
  if (!(error instanceof RefusedError && error.status === 403 && !error.warning)) throw error;
}
