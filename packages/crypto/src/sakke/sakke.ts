import { KeyError, sha256, toInteger, toOctets, xor } from "../octets.ts";
import { type Point, readPoint, writePoint } from "../points.ts";
import { pairing, power } from "./pairing.ts";
import { Curve, g, P, q } from "./parameters.ts";

// RFC 6508. Z is the key server's public key, z its secret, and K a receiver's secret key.

export const SSV_BYTES = 16;
const POINT_BYTES = 1 + 2 * Curve.Fp.BYTES;

export const readSakkePoint = (octets: Uint8Array, what: string): Point => readPoint(Curve, octets, what);

/** 5.1. */
function hashToRange(input: Buffer, range: bigint): bigint {
  const digest = sha256(input);
  const blocks: Buffer[] = [];
  let chain: Buffer = Buffer.alloc(digest.length);
  for (let rest = range - 1n; rest > 0n; rest >>= 256n) {
    chain = sha256(chain);
    blocks.push(sha256(chain, digest));
  }
  return toInteger(Buffer.concat(blocks)) % range;
}

const exponentOf = (ssv: Buffer, id: Buffer): bigint => hashToRange(Buffer.concat([ssv, id]), q);
const maskOf = (element: bigint): Buffer =>
  toOctets(hashToRange(toOctets(element, Curve.Fp.BYTES), 1n << BigInt(8 * SSV_BYTES)), SSV_BYTES);

const pointOf = (id: Buffer, Z: Point): Point => P.multiplyUnsafe(toInteger(id) % q).add(Z);

/** 2.2. */
export const publicKey = (z: bigint): Point => P.multiply(z);

/** 6.1.1. */
export function receiverKey(z: bigint, id: Buffer): Point {
  // By Fermat: the steps of Euclid's algorithm would depend on z.
  return P.multiply(Curve.Fn.pow((toInteger(id) + z) % q, q - 2n));
}

/** 6.1.2. */
export const isReceiverKey = (K: Point, id: Buffer, Z: Point): boolean => pairing(pointOf(id, Z), K) === g;

/** 6.2.1. */
export function encapsulate(ssv: Buffer, id: Buffer, Z: Point): Buffer {
  const r = exponentOf(ssv, id);
  return Buffer.concat([writePoint(pointOf(id, Z).multiply(r)), xor(ssv, maskOf(power(g, r)))]);
}

/** 6.2.2. */
export function decapsulate(data: Buffer, id: Buffer, Z: Point, K: Point): Buffer {
  if (data.length !== POINT_BYTES + SSV_BYTES) throw new KeyError("the SAKKE data has the wrong length");
  const R = readSakkePoint(data.subarray(0, POINT_BYTES), "the start of the SAKKE data");
  const ssv = xor(data.subarray(POINT_BYTES), maskOf(pairing(R, K)));
  if (!pointOf(id, Z).multiply(exponentOf(ssv, id)).equals(R))
    throw new KeyError("the key was not encapsulated for this user");
  return ssv;
}
