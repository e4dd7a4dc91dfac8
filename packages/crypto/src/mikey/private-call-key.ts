import { randomBytes, randomInt } from "node:crypto";
import { sign, verify } from "../eccsi.ts";
import type { UserKeys } from "../key-material.ts";
import { KeyError } from "../octets.ts";
import { decapsulate, encapsulate, SSV_BYTES } from "../sakke/sakke.ts";
import { periodAt, startOf, uidOf } from "../uid.ts";
import { Role, readIMessage, type SignedMessage, writeIMessage } from "./message.ts";

/** How far a message's timestamp may be from the receiver's clock. */
const FRESH_MS = 300_000;
/** The top four bits of a key's identifier say what it is for. */
const PURPOSE = { shift: 28, privateCall: 1 };
const RAND_BYTES = 16;

/** A PCK, with what else the SRTP keys are derived from. */
export interface CallKey {
  pck: Buffer;
  id: number;
  rand: Buffer;
}

/** TS 24.379 11.1.1.2.1.1 steps 10b to 10g: a fresh PCK, and the I_MESSAGE that takes it to `to`. */
export function sendCallKey(keys: UserKeys, to: string, now: number): { key: CallKey; message: Buffer } {
  const { domain, period } = keys;
  const key = {
    pck: randomBytes(SSV_BYTES),
    id: (PURPOSE.privateCall << PURPOSE.shift) | randomInt(2 ** PURPOSE.shift),
    rand: randomBytes(RAND_BYTES),
  };
  // The timestamp tells the receiver the period, and our clock may be a little off the key server's.
  const time = Math.min(Math.max(now, startOf(domain, period)), startOf(domain, period + 1) - 1);
  const identities = new Map([
    [Role.initiator, Buffer.from(keys.user)],
    [Role.responder, Buffer.from(to)],
    [Role.initiatorKms, Buffer.from(domain.kmsUri)],
    [Role.responderKms, Buffer.from(domain.kmsUri)],
  ]);
  const encapsulated = encapsulate(key.pck, uidOf(to, domain, period), keys.encryptionKey);
  const message = writeIMessage({ keyId: key.id, time, rand: key.rand, identities, encapsulated }, (signed) =>
    sign(signed, keys.uid, keys.authenticationKey, keys.signing),
  );
  return { key, message };
}

function checkIdentities({ identities }: SignedMessage, from: string, fromUid: Buffer, keys: UserKeys): void {
  const agrees = (role: number, wanted: string | Buffer): boolean =>
    identities.get(role)?.equals(Buffer.from(wanted)) ?? true;
  const named = identities.has(Role.initiator) || identities.has(Role.initiatorUid);
  if (!agrees(Role.initiatorKms, keys.domain.kmsUri) || !agrees(Role.responderKms, keys.domain.kmsUri))
    throw new KeyError("the I_MESSAGE names another key server");
  if (!named || !agrees(Role.initiator, from) || !agrees(Role.initiatorUid, fromUid))
    throw new KeyError(`the I_MESSAGE is not from ${from}`);
  if (!agrees(Role.responder, keys.user) || !agrees(Role.responderUid, keys.uid))
    throw new KeyError("the I_MESSAGE is for another user");
}

/** Opens the I_MESSAGEs that one user is sent, each once (RFC 3830 5.3 and 5.4). */
export class CallKeyReceiver {
  /** When each accepted message stops being fresh. Not by its octets: (r, q - s) is as good a signature as (r, s). */
  readonly #seen = new Map<string, number>();

  /** `held` has the user's keys for one period or more. Throws a KeyError unless `from` has just sent it to that user. */
  receive(octets: Buffer, from: string, held: readonly UserKeys[], now: number): CallKey {
    const message = readIMessage(octets);
    const { keyId: id, time, rand } = message;
    if (id >>> PURPOSE.shift !== PURPOSE.privateCall) throw new KeyError("the key is not for a private call");
    if (Math.abs(now - time) > FRESH_MS)
      throw new KeyError(`the I_MESSAGE's time is more than ${FRESH_MS / 1000} s from this radio's`);
    const keys = held.find(({ domain, period }) => periodAt(domain, time) === period);
    if (!keys) throw new KeyError("the I_MESSAGE is of a key period that this radio has no keys for");
    const fromUid = uidOf(from, keys.domain, keys.period);
    checkIdentities(message, from, fromUid, keys);
    verify(message.signed, message.signature, fromUid, keys.authenticationKey);

    for (const [name, staleAt] of this.#seen) if (staleAt < now) this.#seen.delete(name);
    const name = `${id} ${rand.toString("hex")}`;
    if (this.#seen.has(name)) throw new KeyError("the I_MESSAGE has been used before");
    const pck = decapsulate(message.encapsulated, keys.uid, keys.encryptionKey, keys.decryptionKey);
    this.#seen.set(name, time + FRESH_MS);
    return { pck, id, rand };
  }
}
