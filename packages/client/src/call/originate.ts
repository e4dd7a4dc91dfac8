import { ACCEPT_CONTACT, ICSI, infoPart, readMedia, readWarnings } from "@mcptt/mcptt";
import { type Content, establishDialog, header, isSuccess, type SipMessage } from "@mcptt/sip";
import { RefusedError } from "../errors.ts";
import type { Identity } from "../identity.ts";
import { CallMedia, readRemoteMedia } from "../media/call-media.ts";
import { Conversation } from "../sip/conversation.ts";
import { ALLOW, type UserAgent } from "../sip/user-agent.ts";
import { Call } from "./call.ts";
import { Session } from "./session.ts";

const SESSION_SECONDS = 1800;

export interface CallOptions {
  /** Asks for the floor in the INVITE (TS 24.379 6.4). Default: true. */
  implicitFloor?: boolean;
  /** Cancels the call while it is being set up. */
  signal?: AbortSignal;
}

/** TS 24.379 10.1.1.2.1.1 steps 3 to 14. Step 9, the Request-URI, is the conversation's. */
function groupInvite(agent: UserAgent, { clientId }: Identity, group: string, offer: Content["parts"] = []): Content {
  return {
    headers: {
      contact: agent.contact, // 3
      "accept-contact": ACCEPT_CONTACT, // 4, 6
      "p-preferred-service": ICSI, // 5
      supported: "timer", // 7
      "session-expires": SESSION_SECONDS, // 8
      "p-preferred-identity": `<${agent.options.user}>`, // 10
      allow: ALLOW,
    },
    // 12 to 14. Later releases add the client ID, which the check of 6.3.6 needs.
    parts: [...offer, infoPart({ sessionType: "prearranged", requestUri: group, clientId })],
  };
}

async function invite(
  agent: UserAgent,
  conversation: Conversation,
  content: Content,
  signal: AbortSignal,
): Promise<SipMessage> {
  const response = await agent.send(conversation, "INVITE", content, signal);
  const minimum = header(response, "min-se");
  if (response.status !== 422 || !minimum) return response;
  // RFC 4028 7.3.
  const headers = { ...content.headers, "session-expires": minimum, "min-se": minimum };
  return agent.send(conversation, "INVITE", { ...content, headers }, signal);
}

/** "On receiving a SIP 2xx response", step 1: the user plane begins (TS 24.380 6.2.4.2.2). */
function startMedia(agent: UserAgent, media: CallMedia, offer: SipMessage, response: SipMessage): void {
  const answer = readRemoteMedia(agent, response);
  media.aim(answer, readMedia(offer, answer.audio).audio.payloadType);
  if (answer.floor?.implicitRequest || answer.floor?.granted) media.floor.awaitImplicitGrant();
  setImmediate(() => {
    if (answer.floor?.granted) media.floor.takeGrant({});
    media.listen();
  });
}

export async function callGroup(
  agent: UserAgent,
  identity: Identity,
  group: string,
  { implicitFloor = true, signal }: CallOptions & { signal: AbortSignal },
): Promise<Call> {
  const media = await CallMedia.open(agent);
  const conversation = Conversation.begin(agent.options.user, identity.participating);
  let session: Session | undefined;
  try {
    const offer = [media.offer(implicitFloor)];
    const response = await invite(agent, conversation, groupInvite(agent, identity, group, offer), signal);
    if (isSuccess(response)) {
      conversation.dialog = establishDialog(conversation.dialog, response);
      agent.acknowledge(conversation, response);
      session = new Session(agent, conversation, media);
    }
    signal.throwIfAborted();
    if (!session) throw new RefusedError(`The call to ${group}`, response);
    startMedia(agent, media, { ...response, parts: offer }, response);
    session.keepFresh(response);
    return new Call(session, { group, caller: identity.mcpttId, warnings: readWarnings(response) });
  } catch (error) {
    media.close();
    // The 2xx crossed our CANCEL, or had an answer that we cannot use.
    await session?.hangUp().catch(() => {});
    throw signal.aborted ? signal.reason : error;
  }
}
