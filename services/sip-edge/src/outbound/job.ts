import type { Flow } from "@mcptt/proto/sip";
import type { SipMessage } from "@mcptt/sip";

/** One envelope for the wire. */
export interface Job {
  /** The id by which the stream knows it. */
  id: string;
  /** The stream's address. */
  from: string;
  message: SipMessage;
  flow: Flow;
  answers: string;
  traceparent: string;
  /** Acknowledges the envelope. Until then the stream repeats it, to the next edge if this one dies. */
  done(): void;
  /** Forgets the envelope unacknowledged, so that its way is looked for afresh at its next repeat. */
  retry(): void;
}
