import type { SessionTimer } from "@mcptt/proto/legs";
import {
  type HeaderFields,
  header,
  ifReadable,
  listsOption,
  parseParameterised,
  SipError,
  type SipMessage,
} from "@mcptt/sip";
import { Refusal } from "../signalling/refusal.ts";

/** RFC 4028 4. A shorter setting of our own lowers it. */
const MIN_SE = 90;
const LONGEST = 86_400;

function readSeconds(message: SipMessage, name: string): { seconds: number; refresher: string } | undefined {
  const text = header(message, name);
  if (text === undefined) return undefined;
  const { value, params } = parseParameterised(text);
  if (!/^\d+$/.test(value)) throw new SipError(400, `${name} is not a whole number of seconds`);
  return { seconds: Math.min(Number(value), LONGEST), refresher: params.get("refresher")?.toLowerCase() ?? "" };
}

/** Seconds; 0 when there is no Min-SE. */
export const minSeOf = (message: SipMessage): number => readSeconds(message, "min-se")?.seconds ?? 0;

/** RFC 4028 9. A client that never offered timers is not asked to refresh: we do it, and so learn if it has vanished. */
export function timerAsServer(request: SipMessage, preferred: number): SessionTimer {
  const supported = ["supported", "require"].some((name) => listsOption(request, name, "timer"));
  const asked = readSeconds(request, "session-expires");
  const least = Math.min(MIN_SE, preferred);
  if (supported && asked && asked.seconds < least)
    throw new Refusal(422, "RFC 4028 9", { headers: { "min-se": least } });
  const seconds = Math.max(Math.min(asked?.seconds ?? preferred, preferred), minSeOf(request), least);
  return { seconds, weRefresh: !supported || asked?.refresher === "uas", dueAt: 0 };
}

export function timerHeaders({ seconds, weRefresh }: SessionTimer): HeaderFields {
  return {
    "session-expires": `${seconds};refresher=${weRefresh ? "uas" : "uac"}`,
    require: weRefresh ? undefined : "timer",
  };
}

/** RFC 4028 7.2. */
export function timerAsClient(response: SipMessage, preferred: number): SessionTimer {
  const given = ifReadable(() => readSeconds(response, "session-expires"));
  const seconds = Math.max(given?.seconds ?? preferred, Math.min(MIN_SE, preferred));
  return { seconds, weRefresh: given?.refresher !== "uas", dueAt: 0 };
}

/** RFC 4028 10: refresh at half time; give up a little before the end. */
export function startTimer(timer: SessionTimer, now: number): SessionTimer {
  const { seconds, weRefresh } = timer;
  return { ...timer, dueAt: now + Math.round(1000 * (weRefresh ? seconds / 2 : seconds - Math.min(32, seconds / 3))) };
}
