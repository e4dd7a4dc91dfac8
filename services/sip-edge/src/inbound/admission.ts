import { header, type Remote, SipError, type SipMessage } from "@mcptt/sip";
import type { Edge } from "../edge.ts";
import { flowKey } from "../flows.ts";
import { Tally } from "../tally.ts";

/** How much more room there is for requests that go first. */
const HEADROOM = { priority: 2, underWay: 4 };

/** Retry-After is spread, so that those refused together do not come back together. */
export function unavailable(cause: string): SipError {
  return new SipError(503, cause, { "retry-after": 1 + Math.floor(Math.random() * 4) });
}

/** Whether a request belongs to something that has begun. Refusing it would leave that hanging. */
export const isUnderWay = ({ toTag, method }: SipMessage): boolean => toTag !== "" || method === "CANCEL";

/** Refuses early, before any work is spent on a request. */
export class Admission {
  private readonly perSecond = new Tally(1000);

  constructor(private readonly edge: Pick<Edge, "settings"> & { link: { bus: { connected: boolean } } }) {}

  check(request: SipMessage, source: Remote, pending: number): void {
    const { MCPTT_TRUST, MCPTT_SIP_REQUESTS_PER_SECOND, MCPTT_SIP_MAX_PENDING } = this.edge.settings;
    if (!MCPTT_TRUST(source.host) && this.perSecond.add(flowKey(source)) > MCPTT_SIP_REQUESTS_PER_SECOND) {
      throw unavailable("Too many requests from this source");
    }
    const underWay = isUnderWay(request);
    if (!underWay && !this.edge.link.bus.connected) throw unavailable("The message bus is down");
    const room = underWay ? HEADROOM.underWay : header(request, "resource-priority") ? HEADROOM.priority : 1;
    if (pending >= room * MCPTT_SIP_MAX_PENDING) throw unavailable("Too many pending requests");
  }
}
