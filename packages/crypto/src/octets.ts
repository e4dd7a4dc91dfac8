import { createHash } from "node:crypto";

/** Input that is malformed, or that does not prove what it claims. The message names the cause, and holds no secret. */
export class KeyError extends Error {
  override readonly name = "KeyError";
}

export const sha256 = (...parts: Uint8Array[]): Buffer => createHash("sha256").update(Buffer.concat(parts)).digest();

export const toInteger = (octets: Uint8Array): bigint => BigInt(`0x0${Buffer.from(octets).toString("hex")}`);

/** Big-endian. */
export function toOctets(value: bigint | number, length: number): Buffer {
  const hex = value.toString(16).padStart(2 * length, "0");
  if (value < 0 || hex.length > 2 * length) throw new RangeError(`The number does not fit in ${length} octets`);
  return Buffer.from(hex, "hex");
}

/** As long as `one`. */
export const xor = (one: Uint8Array, other: Uint8Array): Buffer =>
  Buffer.from(one.map((octet, index) => octet ^ (other[index] ?? 0)));

/** A number from 1 to `order` - 1. Give 8 octets more than the order has, or the result is biased. */
export const toScalar = (octets: Uint8Array, order: bigint): bigint => (toInteger(octets) % (order - 1n)) + 1n;
