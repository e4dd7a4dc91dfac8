import type { WeierstrassPoint, WeierstrassPointCons } from "@noble/curves/abstract/weierstrass.js";
import { KeyError } from "./octets.ts";

export type Point = WeierstrassPoint<bigint>;

/** 04 || x || y, which must be on the curve and in its subgroup of prime order. `what` names it in the error. */
export function readPoint(curve: WeierstrassPointCons<bigint>, octets: Uint8Array, what: string): Point {
  try {
    if (octets[0] === 4) return curve.fromBytes(octets);
  } catch {}
  throw new KeyError(`${what} is not a valid point`);
}

/** The library's own encoder checks the order again, which on the SAKKE curve costs as much as making the point. */
export function writePoint(point: Point): Buffer {
  const { x, y } = point.toAffine();
  const { Fp } = point.constructor as WeierstrassPointCons<bigint>;
  return Buffer.concat([Buffer.of(4), Fp.toBytes(x), Fp.toBytes(y)]);
}
