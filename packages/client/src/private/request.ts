import { infoPart, type McpttInfo, resourceListPart } from "@mcptt/mcptt";
import type { HeaderFields, SipMessage } from "@mcptt/sip";
import { sessionHeaders, setUp, unlessPriority } from "../call/set-up.ts";
import type { Context } from "../context.ts";
import { type Answerers, secureCall } from "../encryption/outgoing.ts";
import { locationParts, type PriorityRequest, resourcePriority } from "../priority/indicators.ts";
import { PrivateCall, raisingPrivately } from "./private-call.ts";

export interface PrivateCallOptions extends PriorityRequest {
  /** How the other radio is to answer; `forced` overrides its setting. Default: as it is set. */
  answer?: "automatic" | "manual" | "forced";
  /** No floor control: both may talk at once. */
  fullDuplex?: boolean;
  /** The other party is not told who calls or talks. */
  anonymous?: boolean;
  /** Only the two radios can hear the call. One that cannot be encrypted fails. */
  encrypt?: boolean;
  /** Asks for the floor in the INVITE (TS 24.379 6.4). Default: true. */
  implicitFloor?: boolean;
  /** Called once, when a radio begins to ring. */
  onRinging?(): void;
  /** Cancels the call while it is being set up. */
  signal?: AbortSignal;
}

/** A call to users, as its maker asked for it. */
export interface PrivateRequest extends PrivateCallOptions {
  /** MCPTT IDs, or one functional alias. */
  called: readonly string[];
  about: Pick<McpttInfo, "sessionType" | "ambientType" | "callToAlias">;
  signal: AbortSignal;
}

/** RFC 5373. */
const ANSWER_HEADERS = new Map<string | undefined, HeaderFields>([
  [undefined, {}],
  ["automatic", { "answer-mode": "Auto" }],
  ["manual", { "answer-mode": "Manual" }],
  ["forced", { "priv-answer-mode": "Auto" }],
]);

/** TS 24.379 11.1.1.2.1.1 steps 2 to 7, 13 and 14. */
function privateHeaders({ agent }: Context, { answer, anonymous, priority }: PrivateRequest): HeaderFields {
  const answering = ANSWER_HEADERS.get(answer);
  if (!answering) throw new TypeError(`The answer ${JSON.stringify(answer)} is not "automatic", "manual" or "forced"`);
  return {
    ...sessionHeaders(agent),
    privacy: anonymous ? "id" : undefined,
    ...answering,
    "resource-priority": priority && resourcePriority(agent.options, priority),
  };
}

function answerersOf({ called, about }: PrivateRequest): Answerers {
  if (about.callToAlias) return { oneOf: "anyone" };
  return about.sessionType === "first-to-answer" ? { oneOf: called } : { user: called[0] ?? "" };
}

async function attempt(context: Context, request: PrivateRequest): Promise<PrivateCall> {
  const { called, about, anonymous, fullDuplex, implicitFloor = true, priority, location, signal } = request;
  const asked = { ...about, ...raisingPrivately(request), clientId: context.identity.clientId };
  const parts = [
    resourceListPart(called, { anonymize: anonymous }), // 8, 9
    infoPart(asked), // 15
    ...locationParts(location, priority === "emergency"),
  ];
  if (request.encrypt && anonymous)
    throw new TypeError("An encrypted call cannot be anonymous: its key names the caller");
  const securing = request.encrypt ? await secureCall(context.keys, answerersOf(request), signal) : undefined; // 10
  const terms = { floorControl: !fullDuplex, secure: securing !== undefined, keyMessage: securing?.keyMessage };
  let rang = false;
  const { session, response } = await setUp(context, `The call to ${called.join(", ")}`, {
    content: { headers: privateHeaders(context, request), parts },
    offer: (media) => media.offer(implicitFloor, terms), // 11, 12
    securing,
    signal,
    onProvisional({ status }: SipMessage): void {
      // 11.1.1.4.2: where several radios ring, the first 180 becomes a 183.
      const rings = status === 180 || (status === 183 && about.sessionType === "first-to-answer");
      if (rings && !rang) request.onRinging?.();
      rang ||= rings;
    },
  });
  return new PrivateCall(context, session, { response, asked, called });
}

/** A user in an emergency calls as such, unless that would cost the call. */
export async function callUsers(context: Context, request: PrivateRequest): Promise<PrivateCall> {
  if (context.priorities.inEmergency && !request.priority && !request.about.ambientType) {
    const call = await attempt(context, { ...request, priority: "emergency" }).catch(unlessPriority);
    if (call) return call;
  }
  return attempt(context, request);
}
