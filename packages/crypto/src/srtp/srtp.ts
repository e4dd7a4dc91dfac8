import { createCipheriv, createDecipheriv } from "node:crypto";
import type { CallKey } from "../mikey/private-call-key.ts";
import { toOctets, xor } from "../octets.ts";
import { masterKeys, type SrtpKeys, sessionKeys } from "./keys.ts";

// SRTP with AEAD_AES_128_GCM (RFC 7714). A packet is its header, the ciphertext, the tag and the MKI.

const CIPHER = "aes-128-gcm";
const TAG_BYTES = 16;
const FIXED_HEADER_BYTES = 12;
const SEQUENCES = 0x10000;
/** How far behind the newest packet another may arrive. */
const REPLAY_WINDOW = 1024;
/** A sender may change its SSRC with each grant of the floor. Forgetting one would let its packets be replayed. */
const MAX_SOURCES = 16_384;

/** With CSRCs and extension. It may be more than the packet has. */
function headerLength(packet: Buffer): number {
  const first = packet[0] ?? 0;
  const length = FIXED_HEADER_BYTES + 4 * (first & 0x0f);
  if (!(first & 0x10)) return length;
  return length + 4 + (length + 4 <= packet.length ? 4 * packet.readUInt16BE(length + 2) : 0);
}

/** 8.1. The index is the rollover counter and the sequence number. */
function nonceOf(salt: Buffer, ssrc: number, index: number): Buffer {
  const nonce = Buffer.alloc(salt.length);
  nonce.writeUInt32BE(ssrc, 2);
  nonce.writeUIntBE(index, 6, 6);
  return xor(nonce, salt);
}

/** How far `sequence` is ahead of `index`, from 0 to 65,535. */
const ahead = (sequence: number, index: number): number => (sequence - (index % SEQUENCES) + SEQUENCES) % SEQUENCES;

export class SrtpSender {
  readonly #keys: SrtpKeys;
  readonly #mki: Buffer;
  readonly #last = new Map<number, number>();

  constructor(session: SrtpKeys, mki: Buffer) {
    this.#keys = session;
    this.#mki = mki;
  }

  /** The index only ever rises, so no nonce is used twice whatever the sequence numbers are. */
  protect(rtp: Buffer): Buffer {
    const [sequence, ssrc] = [rtp.readUInt16BE(2), rtp.readUInt32BE(8)];
    const last = this.#last.get(ssrc);
    const index = last === undefined ? sequence : last + (ahead(sequence, last) || SEQUENCES);
    this.#last.set(ssrc, index);
    const header = rtp.subarray(0, headerLength(rtp));
    const cipher = createCipheriv(CIPHER, this.#keys.key, nonceOf(this.#keys.salt, ssrc, index)).setAAD(header);
    const encrypted = cipher.update(rtp.subarray(header.length));
    return Buffer.concat([header, encrypted, cipher.final(), cipher.getAuthTag(), this.#mki]);
  }
}

export class SrtpReceiver {
  readonly #keys: SrtpKeys;
  readonly #mki: Buffer;
  /** Bit n of `seen` stands for the packet n before the newest. */
  readonly #sources = new Map<number, { newest: number; seen: bigint }>();

  constructor(session: SrtpKeys, mki: Buffer) {
    this.#keys = session;
    this.#mki = mki;
  }

  /** The RTP packet; undefined for anything but an authentic packet that has not come before (RFC 3711 3.3). */
  unprotect(packet: Buffer): Buffer | undefined {
    const [start, end] = [headerLength(packet), packet.length - this.#mki.length - TAG_BYTES];
    if (end < start || !packet.subarray(end + TAG_BYTES).equals(this.#mki)) return undefined;
    const [sequence, ssrc] = [packet.readUInt16BE(2), packet.readUInt32BE(8)];
    if (!this.#sources.has(ssrc) && this.#sources.size === MAX_SOURCES) return undefined;
    const { newest, seen } = this.#sources.get(ssrc) ?? { newest: sequence, seen: 0n };

    // 3.3.1: of the indexes with that sequence number, the nearest to the newest.
    const forward = ahead(sequence, newest);
    const step = forward < SEQUENCES / 2 || newest + forward < SEQUENCES ? forward : forward - SEQUENCES;
    if (step <= -REPLAY_WINDOW || (step <= 0 && (seen >> BigInt(-step)) & 1n)) return undefined;

    const header = packet.subarray(0, start);
    const decipher = createDecipheriv(CIPHER, this.#keys.key, nonceOf(this.#keys.salt, ssrc, newest + step));
    decipher.setAAD(header).setAuthTag(packet.subarray(end, end + TAG_BYTES));
    const payload = decipher.update(packet.subarray(start, end));
    try {
      decipher.final();
    } catch {
      return undefined;
    }
    const marked = step > 0 ? (seen << BigInt(step)) | 1n : seen | (1n << BigInt(-step));
    this.#sources.set(ssrc, { newest: newest + Math.max(step, 0), seen: BigInt.asUintN(REPLAY_WINDOW, marked) });
    return Buffer.concat([header, payload]);
  }
}

export interface Srtp {
  sender: SrtpSender;
  receiver: SrtpReceiver;
}

/** TS 33.180 7.4.1: the caller's speech is crypto session 0 and the callee's is 1. The MKI is the PCK-ID. */
export function srtpFor(key: CallKey, side: "caller" | "callee"): Srtp {
  const own = side === "caller" ? 0 : 1;
  const mki = toOctets(key.id, 4);
  return {
    sender: new SrtpSender(sessionKeys(masterKeys(key, own)), mki),
    receiver: new SrtpReceiver(sessionKeys(masterKeys(key, 1 - own)), mki),
  };
}
