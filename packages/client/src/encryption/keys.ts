import type { CallKeyReceiver, Srtp, srtpFor, UserKeys } from "@mcptt/crypto";
import { ANONYMOUS } from "@mcptt/mcptt";
import { EncryptionError } from "../errors.ts";
import { ask, urlOf } from "../sign-in/http.ts";
import { fetchToken } from "../sign-in/token.ts";
import type { UserAgent } from "../sip/user-agent.ts";

// The tool that gathers the package's types fails on this one, so no exported signature may use it.
type Library = typeof import("@mcptt/crypto");
type Side = Parameters<typeof srtpFor>[1];

/** What makes a call an encrypted one. */
export interface Protection {
  srtp: Srtp;
  /** The only other user who has the key. */
  peer: string;
  /** The I_MESSAGE for the peer, in base64, if the key is ours. */
  keyMessage?: string;
}

/** An I_MESSAGE is addressed to an MCPTT ID, and checked against one. */
export function namedPeer(peer: string | undefined): string {
  if (peer === undefined || peer === ANONYMOUS) throw new EncryptionError("the other party is not named");
  return peer;
}

/** The key management client. A radio that has no encrypted call loads no cryptography and fetches no keys. */
export class Keys {
  readonly #agent: UserAgent;
  readonly #user: string;
  /** This period's and the last one's, for a message that was made just before the change. */
  #held: UserKeys[] = [];
  #fetching: Promise<UserKeys> | undefined;
  #receiver: CallKeyReceiver | undefined;

  constructor(agent: UserAgent, user: string) {
    this.#agent = agent;
    this.#user = user;
  }

  /** TS 24.379 11.1.1.2.1.1 step 10a. */
  prepare(): Promise<void> {
    return this.#withKeys(() => {});
  }

  /** Steps 10b to 10g: a fresh key for `peer`. */
  send(peer: string, side: Side): Promise<Protection> {
    return this.#withKeys(({ sendCallKey, srtpFor }, keys) => {
      const { key, message } = sendCallKey(keys, peer, Date.now());
      return { srtp: srtpFor(key, side), peer, keyMessage: message.toString("base64") };
    });
  }

  /** Rejects unless `peer` has just made the message, for us. */
  receive(keyMessage: string, peer: string, side: Side): Promise<Protection> {
    return this.#withKeys(({ CallKeyReceiver, srtpFor }) => {
      this.#receiver ??= new CallKeyReceiver();
      const key = this.#receiver.receive(Buffer.from(keyMessage, "base64"), peer, this.#held, Date.now());
      return { srtp: srtpFor(key, side), peer };
    });
  }

  async #withKeys<Result>(use: (library: Library, keys: UserKeys) => Result): Promise<Result> {
    try {
      const library = await import("@mcptt/crypto");
      const [latest] = this.#held;
      if (latest && latest.period >= library.periodAt(latest.domain, Date.now())) return use(library, latest);
      this.#fetching ??= this.#fetch(library).finally(() => {
        this.#fetching = undefined;
      });
      return use(library, await this.#fetching);
    } catch (cause) {
      throw new EncryptionError((cause as Error).message, { cause });
    }
  }

  async #fetch({ readKeyMaterial }: Library): Promise<UserKeys> {
    const { options, closed } = this.#agent;
    const { accessToken } = await fetchToken(options, closed);
    const request = { headers: { authorization: `Bearer ${accessToken}` } };
    const [response, text] = await ask(options, urlOf(options, "kms/v1/keys"), request, closed);
    const body = jsonIn(text);
    if (!response.ok)
      throw new Error(`the key server answered ${response.status}: ${body?.detail ?? response.statusText}`);
    const keys = readKeyMaterial(body, this.#user);
    this.#held = [keys, ...this.#held.filter(({ period }) => period === keys.period - 1)];
    return keys;
  }
}

/** A SyntaxError would quote the text, which may hold keys. */
function jsonIn(text: string): { detail?: unknown } | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
