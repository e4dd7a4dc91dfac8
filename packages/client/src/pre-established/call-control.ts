import { randomInt } from "node:crypto";
import { AckReason, type CallControlMessage } from "@mcptt/mcptt";
import { type Keys, namedPeer, type Protection } from "../encryption/keys.ts";
import type { Securing } from "../encryption/outgoing.ts";
import { EncryptionError } from "../errors.ts";

export type Connect = CallControlMessage<"connect">;
export type Disconnect = CallControlMessage<"disconnect">;

const REMEMBERED_CALLS = 8;

/** The session that the messages are about. */
interface Controlled {
  send(message: CallControlMessage): void;
  /** The identity of the call that it carries. */
  current(): string | undefined;
  /** The encryption of the call that our REFER has asked for, while its Connect is due. */
  securing(): Securing | undefined;
  connect(message: Connect, protection?: Protection): void;
  keyFailed(message: Connect, error: unknown): void;
  /** `isNew` when no Connect has been taken for that call. */
  disconnect(message: Disconnect, isNew: boolean): void;
}

/** TS 24.380 9.2.2: takes each Connect and Disconnect once, and acknowledges every repeat. */
export class CallControl {
  readonly #keys: Keys;
  readonly #session: Controlled;
  readonly #ssrc = randomInt(2 ** 32);
  #known: string[] = [];
  /** The call whose key is being checked. Its Acknowledgement waits for that, and the server holds its speech. */
  #checking: string | undefined;

  constructor(keys: Keys, session: Controlled) {
    this.#keys = keys;
    this.#session = session;
  }

  take(message: CallControlMessage): void {
    if (message.type === "acknowledgement") return;
    const { identity } = message.session;
    const checking = identity === this.#checking;
    const isNew = !this.#known.includes(identity);
    if (isNew) this.#known = [...this.#known, identity].slice(-REMEMBERED_CALLS);
    if (message.type === "disconnect") {
      if (checking) this.#checking = undefined;
      this.#session.disconnect(message, isNew || checking);
      if (message.ackRequired) this.#acknowledge(AckReason.accepted);
    } else if (isNew) this.#connect(message);
    else if (!checking) this.#answer(identity);
  }

  #connect(message: Connect): void {
    const { identity } = message.session;
    const own = message.inviter === undefined;
    const securing = own ? this.#session.securing() : undefined;
    const check = own
      ? securing?.complete({ keyMessage: message.keyMessage, by: message.invited })
      : this.#open(message);
    const connect = (protection?: Protection): void => {
      this.#session.connect(message, protection);
      this.#answer(identity);
    };
    this.#checking = check && identity;
    if (!check) {
      connect();
      return;
    }
    const ifStillDue =
      <Value>(act: (value: Value) => void) =>
      (value: Value): void => {
        if (this.#checking !== identity) return;
        this.#checking = undefined;
        // We have given the call up, and may be making another.
        if (own && this.#session.securing() !== securing) this.#answer(identity);
        else act(value);
      };
    const refuse = (error: unknown): void => {
      this.#acknowledge(AckReason.mikeyFailed);
      this.#session.keyFailed(message, error);
    };
    check.then(ifStillDue(connect), ifStillDue(refuse));
  }

  /** The key that comes with an incoming call, if any. */
  #open({ keyMessage, inviter, session }: Connect): Promise<Protection> | undefined {
    const open = async (message: string): Promise<Protection> => {
      if (session.type !== "private") throw new EncryptionError("it is not a private call");
      return this.#keys.receive(message, namedPeer(inviter), "callee");
    };
    return keyMessage === undefined ? undefined : open(keyMessage);
  }

  #answer(identity: string): void {
    this.#acknowledge(this.#session.current() === identity ? AckReason.accepted : AckReason.notAccepted);
  }

  #acknowledge(reason: number): void {
    this.#session.send({ type: "acknowledgement", ssrc: this.#ssrc, reason });
  }
}
