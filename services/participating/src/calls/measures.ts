import { asksForHelp, readReferral, readWarnings } from "@mcptt/mcptt";
import { type Committed, counter, histogram, isInitialRequest, type Router } from "@mcptt/runtime";
import { ifReadable, isFinal, isSuccess, type SipMessage } from "@mcptt/sip";
import { LRUCache } from "lru-cache";
import type { Event, User } from "../user.ts";

/** Attempts whose stream has moved to another replica are never ended here. */
const MAX_ATTEMPTS = 20_000;
const UNANSWERED = [408, 480, 486, 603];

const calls = counter({
  name: "mcptt.calls",
  help: "Calls that our users started or asked to join, by how set-up ended.",
  labels: ["outcome", "status", "warning", "for_help"],
});
const setUpTime = histogram({
  name: "mcptt.call.setup.duration",
  help: "From a user's INVITE or REFER until the call rings or is answered.",
  labels: ["type", "session"],
});

interface Attempt {
  forHelp: boolean;
  arrivedAt: number;
  /** Gone once the set-up time has been observed. */
  timeLabels: [type: string, session: string] | undefined;
}

interface Answer {
  status: number;
  warning?: number | undefined;
}

function outcomeOf({ status, warning }: Answer): string {
  if (status < 300) return "answered";
  if (status === 487) return "cancelled";
  if (status >= 500 && status < 600) return "failed";
  // With a warning, 486 is a limit of ours and not a busy user.
  if (status === 486 && warning !== undefined) return "refused";
  return UNANSWERED.includes(status) ? "unanswered" : "refused";
}

const isForHelp = (request: SipMessage): boolean => ifReadable(() => asksForHelp(request)) === true;

function count(answer: Answer, forHelp: boolean): void {
  calls.of(outcomeOf(answer), answer.status, answer.warning ?? "none", forHelp).value++;
}

function noteReached(attempt: Attempt | undefined): void {
  if (!attempt?.timeLabels) return;
  setUpTime.of(...attempt.timeLabels).observe((Date.now() - attempt.arrivedAt) / 1000);
  attempt.timeLabels = undefined;
}

/** Why a call ended before it was answered. A 2xx that ends it had no usable SDP. */
function endingOf(response: SipMessage | undefined, refusal: Answer | undefined): Answer {
  if (!response || !isFinal(response)) return refusal ?? { status: 487 };
  return isSuccess(response) ? { status: 488 } : { status: response.status, warning: readWarnings(response)[0]?.code };
}

/** Counts and times the calls of this replica's users, from what their streams have committed. */
export class CallMeasures {
  /** By session. */
  private readonly attempts = new LRUCache<string, Attempt>({ maxSize: MAX_ATTEMPTS, sizeCalculation: () => 1 });

  constructor(private readonly router: Router) {}

  note({ state, input, decided }: Committed<User>): void {
    if (!input || !decided) return;
    const response = input.kind === "response" ? input.response : undefined;
    const [refusal] = decided.refusals;
    if (refusal && isInitialRequest(input) && this.asksForCall(input.request)) {
      count(refusal, isForHelp(input.request));
    }
    for (const call of response?.status === 180 ? state.calls.values() : []) {
      if (call.serverLeg === response?.fromTag) noteReached(this.attempts.get(call.session));
    }
    for (const { $case, value } of decided.events as Event[]) {
      if ($case === "callStarted" && value.originating && input.kind === "request") {
        this.attempts.set(value.session, {
          forHelp: isForHelp(input.request),
          arrivedAt: decided.arrivedAt,
          timeLabels: [value.group ? "group" : "private", value.clientLeg ? "on-demand" : "pre-established"],
        });
      } else if ($case === "callAnswered" || $case === "callEnded") {
        const attempt = this.attempts.get(value.session);
        if (!attempt) continue;
        this.attempts.delete(value.session);
        if ($case === "callAnswered") noteReached(attempt);
        count($case === "callAnswered" ? { status: 200 } : endingOf(response, refusal), attempt.forHelp);
      }
    }
  }

  private asksForCall(request: SipMessage): boolean {
    if (request.method === "REFER") return ifReadable(() => readReferral(request).method) === "INVITE";
    const identity = this.router.identityOf(request.uri);
    return request.method === "INVITE" && identity !== "terminating" && identity !== "pre-established";
  }
}
