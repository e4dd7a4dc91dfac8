import { MAX_RECIPIENTS } from "@mcptt/mcptt";
import type { Context } from "../context.ts";
import { identitiesFrom, identityFrom } from "../identity.ts";
import type { PrivateCall } from "./private-call.ts";
import { callUsers, type PrivateCallOptions, type PrivateRequest } from "./request.ts";

/** Every radio that is called rings, so there is no answer mode to ask for. */
export type FirstToAnswerOptions = Omit<PrivateCallOptions, "answer">;
export type AmbientOptions = Pick<PrivateCallOptions, "encrypt" | "signal">;

/** Runs a set-up as the radio runs all of them, and makes the call one of its own. */
type SetUp = (place: (signal: AbortSignal) => Promise<PrivateCall>, signal?: AbortSignal) => Promise<PrivateCall>;

/** The calls that a radio makes to users (TS 24.379 11.1). A refusal rejects with a RefusedError. */
export class PrivateCalls {
  readonly #context: Context;
  readonly #setUp: SetUp;

  constructor(context: Context, setUp: SetUp) {
    this.#context = context;
    this.#setUp = setUp;
  }

  async call(user: string, options: PrivateCallOptions = {}): Promise<PrivateCall> {
    return this.#place([identityFrom(user, "user")], { sessionType: "private" }, options);
  }

  /** Rings them all. The call's `peer` is who answered first. */
  async firstToAnswer(users: readonly string[], options: FirstToAnswerOptions = {}): Promise<PrivateCall> {
    const called = [...new Set(identitiesFrom(users, "user"))];
    if (called.length === 0 || called.length > MAX_RECIPIENTS)
      throw new RangeError(`A first-to-answer call is to between 1 and ${MAX_RECIPIENTS} users, not ${called.length}`);
    return this.#place(called, { sessionType: "first-to-answer" }, options);
  }

  /** A first-to-answer call to those who hold a functional alias. */
  async callAlias(alias: string, options: FirstToAnswerOptions = {}): Promise<PrivateCall> {
    return this.#place([identityFrom(alias, "alias")], { sessionType: "first-to-answer", callToAlias: true }, options);
  }

  /** Remotely initiated ambient listening (11.1.6.2.1.1): we hear `user`. */
  listenTo(user: string, options: AmbientOptions = {}): Promise<PrivateCall> {
    return this.#ambient(user, "remote-init", options);
  }

  /** Locally initiated ambient listening: `user` hears us. */
  beHeardBy(user: string, options: AmbientOptions = {}): Promise<PrivateCall> {
    return this.#ambient(user, "local-init", options);
  }

  /** 6.4: the implicit floor request is for the heard party, whichever that is. */
  async #ambient(user: string, ambientType: string, { encrypt, signal }: AmbientOptions): Promise<PrivateCall> {
    const about = { sessionType: "ambient-listening", ambientType };
    return this.#place([identityFrom(user, "user")], about, { answer: "forced", encrypt, signal });
  }

  #place(called: string[], about: PrivateRequest["about"], options: PrivateCallOptions): Promise<PrivateCall> {
    return this.#setUp((signal) => callUsers(this.#context, { ...options, called, about, signal }), options.signal);
  }
}
