import { type CallControlMessage, readFloorMessages } from "@mcptt/mcptt";
import type { Content, SipMessage } from "@mcptt/sip";
import { type EndReason, Session } from "../call/session.ts";
import type { Protection } from "../encryption/keys.ts";
import { CallMedia } from "../media/call-media.ts";
import type { MediaPort } from "../media/port.ts";
import { Conversation } from "../sip/conversation.ts";
import type { UserAgent } from "../sip/user-agent.ts";
import { LentPort } from "./lent-port.ts";

export interface Carrier {
  agent: UserAgent;
  dialog: Session;
  ports: { audio: MediaPort; floor: MediaPort };
  leave(call: CarriedCall): Promise<void>;
}

/** A call on a pre-established session. It has no dialog of its own, and the rest of the library cannot tell. */
export class CarriedCall extends Session {
  readonly identity: string;
  readonly audio: LentPort;
  /** We asked for the floor in the REFER. No SDP answer says whether that was accepted: a Floor Granted does. */
  expectsGrant = false;
  over = false;
  readonly #carrier: Carrier;
  readonly #floor: LentPort;
  #untold: SipMessage[] | undefined = [];

  constructor(carrier: Carrier, { session, streams }: CallControlMessage<"connect">, protection?: Protection) {
    const { agent, dialog, ports } = carrier;
    const [audio, floor] = [new LentPort(ports.audio), new LentPort(ports.floor)];
    super(agent, Conversation.begin(agent.options.user, session.identity), new CallMedia(agent, audio, floor));
    this.identity = session.identity;
    this.audio = audio;
    this.#floor = floor;
    this.#carrier = carrier;
    if (protection) this.media.protect(protection);
    const { remote, speech } = dialog.media;
    if (remote)
      this.media.aim({ ...remote, floor: streams?.floor === 0 ? undefined : remote.floor }, speech.payloadTypes.local);
  }

  /** Passes on what has come so far, once whoever is being given the call can listen. */
  begin(): this {
    setImmediate(() => {
      const untold = this.#untold ?? [];
      this.#untold = undefined;
      for (const request of untold) this.onNews(request);
      this.media.listen();
    });
    return this;
  }

  tell(request: SipMessage): void {
    if (this.#untold) this.#untold.push(request);
    else this.onNews(request);
  }

  takeFloorDatagram(datagram: Buffer): void {
    const { floor } = this.media;
    if (this.expectsGrant && readFloorMessages(datagram).some(({ type }) => type !== "idle" && type !== "taken")) {
      this.expectsGrant = false;
      if (floor.state === "no-permission") floor.awaitImplicitGrant();
    }
    this.#floor.deliver(datagram);
  }

  override reinvite(content?: Content, options?: Parameters<Session["reinvite"]>[1]): Promise<SipMessage> {
    return this.over
      ? Promise.reject(new Error("The call has ended"))
      : this.#carrier.dialog.reinvite(content, options);
  }

  /** The session's dialog moves the ports. */
  override async onMoved(): Promise<void> {}

  override async hangUp(reason: EndReason = "hung-up"): Promise<void> {
    if (this.end(reason)) await this.#carrier.leave(this);
  }

  override end(reason: EndReason): boolean {
    this.over = true;
    return super.end(reason);
  }
}
