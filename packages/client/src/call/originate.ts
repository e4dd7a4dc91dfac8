import {
  ACCEPT_CONTACT,
  ICSI,
  infoPart,
  type McpttInfo,
  readMedia,
  readWarnings,
  warnings as table,
} from "@mcptt/mcptt";
import { type Content, establishDialog, header, isSuccess, parseParameterised, type SipMessage } from "@mcptt/sip";
import type { Context } from "../context.ts";
import { RefusedError } from "../errors.ts";
import { CallMedia, readRemoteMedia } from "../media/call-media.ts";
import { locationParts, type PriorityRequest, raising, resourcePriority } from "../priority/indicators.ts";
import { infoIn } from "../priority/priority-state.ts";
import { Conversation } from "../sip/conversation.ts";
import { ALLOW, type UserAgent } from "../sip/user-agent.ts";
import { Call } from "./call.ts";
import { acknowledgeProgress } from "./reliable.ts";
import { INFO_PACKAGE, Session } from "./session.ts";
import { afterTooBrief } from "./session-timer.ts";

const SESSION_SECONDS = 1800;

export interface CallOptions extends PriorityRequest {
  /** The group is a chat group. */
  chat?: boolean;
  /** Only the caller talks, and the call ends with that. */
  broadcast?: boolean;
  /** The others are not told who calls or talks. */
  anonymous?: boolean;
  /** Re-joins the call that had this `session`, and starts no new one. */
  session?: string;
  /** Asks for the floor in the INVITE (TS 24.379 6.4). Default: true. */
  implicitFloor?: boolean;
  /** Cancels the call while it is being set up. */
  signal?: AbortSignal;
}

type Options = CallOptions & { signal: AbortSignal };

/** TS 24.379 10.1.1.2.1.1 steps 1 to 12, which 10.1.2.2.1.1 repeats for chat. Step 9 is the conversation's. */
function groupInvite({ agent, identity, priorities }: Context, group: string, options: Options): Required<Content> {
  const { chat, broadcast, anonymous, priority, location } = options;
  const level = priority ?? priorities.of(group);
  const info = infoPart({
    ...raising(options), // 1
    broadcast: broadcast || undefined, // 2
    sessionType: chat ? "chat" : "prearranged", // 12
    requestUri: group,
    // Later releases add it, for the check of 6.3.6.
    clientId: identity.clientId,
  });
  return {
    headers: {
      contact: agent.contact, // 3
      "accept-contact": ACCEPT_CONTACT, // 4, 6
      "p-preferred-service": ICSI, // 5
      supported: ["timer", "100rel"], // 7
      "session-expires": SESSION_SECONDS, // 8
      "p-preferred-identity": `<${agent.options.user}>`, // 10
      "resource-priority": level && resourcePriority(agent.options, level), // 11
      privacy: anonymous ? "id" : undefined,
      allow: ALLOW,
      "recv-info": INFO_PACKAGE,
    },
    parts: [info, ...locationParts(location, priority === "emergency")],
  };
}

async function invite(
  agent: UserAgent,
  conversation: Conversation,
  content: Content,
  signal: AbortSignal,
): Promise<SipMessage> {
  const onProgress = acknowledgeProgress(agent, conversation);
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

async function attempt(context: Context, group: string, options: Options): Promise<Call> {
  const { agent, identity, priorities } = context;
  const { implicitFloor = true, signal } = options;
  const { headers, parts } = groupInvite(context, group, options);
  const asked: McpttInfo = raising(options);
  const conversation = Conversation.begin(agent.options.user, options.session ?? identity.participating);
  const media = await CallMedia.open(agent);
  let session: Session | undefined;
  try {
    const offer = [media.offer(implicitFloor)]; // 13, 14
    priorities.asking(group, asked);
    const response = await invite(agent, conversation, { headers, parts: [...offer, ...parts] }, signal);
    if (isSuccess(response)) {
      conversation.dialog = establishDialog(conversation.dialog, response);
      agent.acknowledge(conversation, response);
      session = new Session(agent, conversation, media);
    }
    priorities.answered(group, asked, response);
    signal.throwIfAborted();
    if (!session) throw new RefusedError(`The call to ${group}`, response);
    startMedia(agent, media, { ...response, parts: offer }, response);
    session.established(response);
    const warnings = readWarnings(response);
    const joined = options.session !== undefined || warnings.some(({ code }) => code === table.sessionExists.code);
    return new Call(context, session, {
      group,
      caller: identity.mcpttId,
      warnings,
      chat: options.chat === true,
      broadcast: infoIn(response).broadcast ?? (options.broadcast === true && !joined),
      unconfirmed: parseParameterised(header(response, "p-answer-state") ?? "").value.toLowerCase() === "unconfirmed",
    });
  } catch (error) {
    media.close();
    // The 2xx crossed our CANCEL, or had an answer that we cannot use.
    await session?.hangUp().catch(() => {});
    throw signal.aborted ? signal.reason : error;
  }
}

/** A priority that the radio adds by itself must never cost the user the call that was asked for. */
export async function callGroup(context: Context, group: string, options: Options): Promise<Call> {
  const { priorities } = context;
  if (options.chat && options.broadcast) throw new TypeError("A chat call cannot be a broadcast");
  // The 403 of 6.3.3.1.14 or 6.3.3.1.19, which has no warning.
  const unlessPriority = (error: unknown): undefined => {
    if (!(error instanceof RefusedError && error.status === 403 && !error.warning)) throw error;
  };
  if (priorities.inEmergency && options.priority !== "emergency") {
    const call = await attempt(context, group, { ...options, priority: "emergency" }).catch(unlessPriority); // Step 1
    if (call) return call;
  }
  if (!options.priority && priorities.of(group)) {
    const call = await attempt(context, group, options).catch(unlessPriority);
    if (call) return call;
    priorities.lapsed(group);
  }
  return attempt(context, group, options);
}
