import { createCipheriv, createHmac } from "node:crypto";
import type { CallKey } from "../mikey/private-call-key.ts";
import { toOctets, xor } from "../octets.ts";

/** A master key and salt, or a session's. */
export interface SrtpKeys {
  key: Buffer;
  salt: Buffer;
}

const KEY_BYTES = 16;
const SALT_BYTES = 12;
/** RFC 3830 4.1.3. */
const CONSTANTS = { key: 0x2ad01c64, salt: 0x39a2c14b };
/** RFC 3711 4.3.2. */
const LABELS = { key: 0, salt: 2 };

/** RFC 3830 4.1.2 with HMAC-SHA-256 (RFC 6043 6.1). The PCK and each output are within one block. */
export function masterKeys({ pck, id, rand }: CallKey, cryptoSession: number): SrtpKeys {
  const hmac = (...parts: Buffer[]): Buffer => createHmac("sha256", pck).update(Buffer.concat(parts)).digest();
  const derive = (constant: number, length: number): Buffer => {
    const label = Buffer.concat([toOctets(constant, 4), Buffer.of(cryptoSession), toOctets(id, 4), rand]);
    return hmac(hmac(label), label).subarray(0, length);
  };
  return { key: derive(CONSTANTS.key, KEY_BYTES), salt: derive(CONSTANTS.salt, SALT_BYTES) };
}

/** RFC 3711 4.3 with a key derivation rate of 0 (RFC 7714 11). */
export function sessionKeys({ key, salt }: SrtpKeys): SrtpKeys {
  const derive = (label: number, length: number): Buffer =>
    createCipheriv("aes-128-ctr", key, xor(Buffer.alloc(16).fill(label, 7, 8), salt)).update(Buffer.alloc(length));
  return { key: derive(LABELS.key, KEY_BYTES), salt: derive(LABELS.salt, SALT_BYTES) };
}
