import { infoPart, type McpttInfo, readWarnings, warnings as table } from "@mcptt/mcptt";
import { type Content, header, parseParameterised } from "@mcptt/sip";
import type { Context } from "../context.ts";
import { locationParts, type PriorityRequest, raising, resourcePriority } from "../priority/indicators.ts";
import { infoIn } from "../priority/priority-state.ts";
import { Call } from "./call.ts";
import { sessionHeaders, setUp, unlessPriority } from "./set-up.ts";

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
      ...sessionHeaders(agent), // 3 to 8, and 10
      "resource-priority": level && resourcePriority(agent.options, level), // 11
      privacy: anonymous ? "id" : undefined,
    },
    parts: [info, ...locationParts(location, priority === "emergency")],
  };
}

async function attempt(context: Context, group: string, options: Options): Promise<Call> {
  const { identity, priorities } = context;
  const { implicitFloor = true, signal } = options;
  const content = groupInvite(context, group, options);
  const asked: McpttInfo = raising(options);
  priorities.asking(group, asked);
  const { session, response } = await setUp(context, `The call to ${group}`, {
    content,
    offer: (media) => media.offer(implicitFloor), // 13, 14
    rejoin: options.session,
    signal,
    onResponse: (final) => priorities.answered(group, asked, final),
  });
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
}

/** A priority that the radio adds by itself must never cost the user the call that was asked for. */
export async function callGroup(context: Context, group: string, options: Options): Promise<Call> {
  const { priorities } = context;
  // JavaScript would let the option pass unnoticed, and the call go in the clear.
  if ("encrypt" in options && options.encrypt) throw new TypeError("Only a private call can be encrypted");
  if (options.chat && options.broadcast) throw new TypeError("A chat call cannot be a broadcast");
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
