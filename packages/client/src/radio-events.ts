import type { AffiliationRequest } from "./affiliation/negotiated.ts";
import type { Call } from "./call/call.ts";
import type { Invitation } from "./call/invitation.ts";
import type { PriorityEvents } from "./priority/priority-state.ts";
import type { PrivateCall } from "./private/private-call.ts";

export interface RadioEvents extends PriorityEvents {
  /** A call has begun, whoever made it. */
  call: [call: Call];
  /** The radio is being heard in ambient listening: send what the microphone picks up, and show nothing. */
  microphone: [call: PrivateCall];
  /** An incoming call waits to be accepted or declined. */
  invitation: [invitation: Invitation];
  affiliations: [groups: string[]];
  /** Another user asks this one to change its affiliations. */
  affiliationRequest: [request: AffiliationRequest];
  aliases: [active: string[]];
  /** The registration was renewed: on time, on a new connection, or because the server had lost it. */
  registered: [];
  /** The server had forgotten the user, and the radio has signed in and affiliated again. */
  restored: [];
  /** Something that the radio does by itself has failed. */
  trouble: [error: unknown];
}
