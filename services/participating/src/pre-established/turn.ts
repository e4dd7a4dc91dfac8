import { answerPart, type FloorParameters, mcpttContact } from "@mcptt/mcptt";
import { describeMedia, type Legs, localMedia, required } from "@mcptt/runtime";
import type { BodyPart } from "@mcptt/sip";
import type { Call, UserDecision } from "../user.ts";
import type { Carried, PreEstablished, SessionEvent, Side } from "./state.ts";

/** The radio may ask for any floor priority: each call's anchor lowers it to the member's. */
const ANY_PRIORITY = 255;

/** One session within one decision. It always shows what has been recorded so far. */
export class Turn {
  constructor(
    readonly decision: UserDecision,
    readonly legs: Legs,
    readonly id: string,
  ) {}

  get session(): PreEstablished {
    return required(this.decision.state.preEstablished.get(this.id));
  }

  get carried(): Carried {
    return required(this.session.carried);
  }

  /** Absent when the session is not in use, or its call has just been ended. */
  get call(): Call | undefined {
    const { carried } = this.session;
    return carried && this.decision.state.calls.get(carried.call);
  }

  /** A dialog that has replaced the session's is the call's own. */
  get contact(): string {
    const { replaced, carried } = this.session;
    const name = (replaced && carried?.call) || this.id;
    return mcpttContact(`sip:${name}@${this.decision.router.domain}`, { isFocus: true });
  }

  record(event: SessionEvent): void {
    this.decision.record({ $case: "preEstablished", value: { session: this.id, event } });
  }

  sdpForRadio(floor: FloorParameters = {}): BodyPart {
    return sdpOfSide(this.id, this.session, floor);
  }

  sdpForAnchor(floor: FloorParameters = {}, keyMessage?: string): BodyPart {
    const { priority, queueing } = this.session.media.floor ?? {};
    return sdpOfSide(this.carried.call, this.carried, { priority, queueing, ...floor }, keyMessage);
  }
}

/** Our end of what has been agreed: an answer, and as good as a later offer. */
export function sdpOfSide(
  name: string,
  { ports, media, sdpVersion }: Omit<Side, "told">,
  floor: FloorParameters,
  keyMessage?: string,
): BodyPart {
  const local = localMedia({ leg: name, ports, sdpVersion, priority: ANY_PRIORITY }, floor);
  return answerPart(describeMedia(media), { ...local, keyMessage });
}
