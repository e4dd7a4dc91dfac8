import { assertedIdentity, claimsPriority } from "@mcptt/mcptt";
import { Tally } from "@mcptt/runtime";
import { header, type Remote, SipError, type SipMessage, TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { LRUCache } from "lru-cache";
import type { Edge } from "../edge.ts";
import { flowKey } from "../flows.ts";

/** How much more room there is for requests that go first. */
const HEADROOM = { priority: 2, underWay: 4 };
/**
 * So few new requests are seldom the cause of a delay, so they are let in until it is very long. What is not used is
 * saved up, so that the short delay of a hand-over refuses nothing.
 */
const TRICKLE = { perSecond: 50, saved: 200, untilDelayMs: 2000 };
const PRIORITY_LANE = { count: 5, windowMs: 10_000 };
/** All new requests are refused at this many times the delay at which the first are. */
const FULL_REFUSAL = 2;
const REMEMBERED_REFUSAL_BYTES = 16 << 20;

/** Retry-After is spread, so that those refused together do not come back together. */
export function unavailable(cause: string): SipError {
  return new SipError(503, cause, { "retry-after": 1 + Math.floor(Math.random() * 4) });
}

/** Whether a request belongs to something that has begun. Refusing it would leave that hanging. */
export function isUnderWay(request: SipMessage): boolean {
  const { toTag, method } = request;
  // A call on a pre-established session is left by a REFER outside any dialog.
  if (method === "REFER" && /^[^?]*;method=(?:bye|cancel)\b/i.test(header(request, "refer-to") ?? "")) return true;
  return method === "CANCEL" || (toTag !== "" && method !== "REGISTER");
}

export interface Load {
  /** Messages that wait for their stream. */
  pending: number;
  /** Milliseconds that a message stands in the slowest queue. */
  delay: number;
}

/** In the priority lane a request has been let past others, and owes a `spendPriority` once its sender is known. */
export type Lane = "ordinary" | "priority";

/** Refuses early, before any work is spent on a request. */
export class Admission {
  private readonly perSecond = new Tally(1000);
  private readonly priorityUses = new Tally(PRIORITY_LANE.windowMs);
  /** A repeat that crossed our 503 must not start a call whose caller has gone. */
  private readonly refused = new LRUCache<string, true>({
    maxSize: REMEMBERED_REFUSAL_BYTES,
    sizeCalculation: (_, transaction) => transaction.length + 100,
    ttl: TRANSACTION_TIMEOUT,
  });
  private credit = 0;
  private trickle = { left: TRICKLE.saved, at: Date.now() };

  constructor(private readonly edge: Pick<Edge, "settings" | "peers"> & { link: { bus: { connected: boolean } } }) {}

  /** `transaction` is the same for each repeat of a request. */
  check(request: SipMessage, transaction: string, source: Remote, { pending, delay }: Load): Lane {
    const { MCPTT_SIP_REQUESTS_PER_SECOND, MCPTT_SIP_MAX_PENDING } = this.edge.settings;
    if (!this.edge.peers.has(source) && this.perSecond.add(flowKey(source)) > MCPTT_SIP_REQUESTS_PER_SECOND) {
      throw unavailable("Too many requests from this source");
    }
    if (isUnderWay(request)) {
      if (pending >= HEADROOM.underWay * MCPTT_SIP_MAX_PENDING) throw unavailable("Too many pending requests");
      return "ordinary";
    }
    if (!this.edge.link.bus.connected) throw unavailable("The message bus is down");
    if (!this.refused.has(transaction)) {
      if (pending < MCPTT_SIP_MAX_PENDING && this.fitsIn(delay)) return "ordinary";
      if (pending < HEADROOM.priority * MCPTT_SIP_MAX_PENDING && claimsPriority(request)) return "priority";
    }
    throw this.refuse(transaction);
  }

  /** `request` bears the identity that we believe. Anyone can claim priority, so each user has only so much of it. */
  spendPriority(request: SipMessage, transaction: string, source: Remote): void {
    const user = assertedIdentity(request) ?? flowKey(source);
    if (this.priorityUses.add(user) > PRIORITY_LANE.count) throw this.refuse(transaction);
  }

  /** The share that is let in falls as the delay grows, so the queue settles where arrivals match what is done. */
  private fitsIn(delay: number): boolean {
    const onset = this.edge.settings.MCPTT_SIP_OVERLOAD_DELAY_MS;
    if (delay <= onset) return true;
    this.credit += Math.max(0, (FULL_REFUSAL - delay / onset) / (FULL_REFUSAL - 1));
    if (delay < TRICKLE.untilDelayMs && this.takeFromTrickle()) {
      this.credit = Math.max(0, this.credit - 1);
      return true;
    }
    if (this.credit < 1) return false;
    this.credit--;
    return true;
  }

  private takeFromTrickle(): boolean {
    const now = Date.now();
    const earned = (Math.max(0, now - this.trickle.at) * TRICKLE.perSecond) / 1000;
    const left = Math.min(TRICKLE.saved, this.trickle.left + earned);
    this.trickle = { left: left >= 1 ? left - 1 : left, at: now };
    return left >= 1;
  }

  private refuse(transaction: string): SipError {
    // A part of a string would keep its whole message alive.
    this.refused.set(Buffer.from(transaction).toString(), true);
    return unavailable("The cluster is overloaded");
  }
}
