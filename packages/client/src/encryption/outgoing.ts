import { once } from "node:events";
import { EncryptionError } from "../errors.ts";
import { type Keys, namedPeer, type Protection } from "./keys.ts";

/** What the answer to a call says: in a 2xx, or in a Connect. */
export interface Answered {
  keyMessage: string | undefined;
  by: string | undefined;
}

/** The encryption of a call that we are making. */
export interface Securing {
  /** For the offer. */
  keyMessage?: string;
  /** Rejects with an EncryptionError if the call must not go on. */
  complete(answered: Answered): Promise<Protection>;
}

/** Who may answer: one user, one of several, or whoever holds an alias. */
export type Answerers = { user: string } | { oneOf: readonly string[] | "anyone" };

async function begin(keys: Keys, answerers: Answerers): Promise<Securing> {
  if ("user" in answerers) {
    const protection = await keys.send(answerers.user, "caller");
    return { keyMessage: protection.keyMessage, complete: async () => protection };
  }
  await keys.prepare();
  const { oneOf } = answerers;
  return {
    async complete({ keyMessage, by }: Answered): Promise<Protection> {
      const peer = namedPeer(by);
      if (!keyMessage) throw new EncryptionError("the answer has no key");
      if (oneOf !== "anyone" && !oneOf.includes(peer)) throw new EncryptionError(`${peer} was not called`);
      return keys.receive(keyMessage, peer, "caller");
    },
  };
}

/** TS 24.379 11.1.1.2.1.1 step 10. Who will answer a first-to-answer call is not known yet, so that user makes the key. */
export async function secureCall(keys: Keys, answerers: Answerers, signal: AbortSignal): Promise<Securing> {
  signal.throwIfAborted();
  const done = new AbortController();
  const cancelled = once(signal, "abort", { signal: done.signal }).then(() => Promise.reject(signal.reason));
  return Promise.race([begin(keys, answerers), cancelled]).finally(() => done.abort());
}
