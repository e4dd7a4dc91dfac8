import type { Point } from "../points.ts";
import { Curve, p, q } from "./parameters.ts";

/** a + ib in F_p², where i² = -1. Remainders keep their sign until `represent`. */
type Element = readonly [a: bigint, b: bigint];

const times = ([a, b]: Element, [c, d]: Element): Element => [(a * c - b * d) % p, (a * d + b * c) % p];
const squared = ([a, b]: Element): Element => [((a + b) * (a - b)) % p, (2n * a * b) % p];

/** RFC 6508 2.1: an element of PF_p is written as b/a. */
const represent = ([a, b]: Element): bigint => Curve.Fp.div(Curve.Fp.create(b), Curve.Fp.create(a));

/** A power in PF_p. The ladder does the same operations for every exponent below q. */
export function power(base: bigint, exponent: bigint): bigint {
  let low: Element = [1n, 0n];
  let high: Element = [1n, base];
  for (const bit of exponent.toString(2).padStart(Curve.Fn.BITS, "0")) {
    const product = times(low, high);
    [low, high] = bit === "1" ? [product, squared(high)] : [squared(low), product];
  }
  return represent(low);
}

/**
 * The Tate-Lichtenbaum pairing of RFC 6508 3.2, for points of order q. The running point is in Jacobian coordinates, so
 * each line comes out multiplied by an element of F_p, which PF_p does not see.
 */
export function pairing(R: Point, Q: Point): bigint {
  const { x: rx, y: ry } = R.toAffine();
  const { x: qx, y: qy } = Q.toAffine();
  let [x, y, z] = [rx, ry, 1n];
  let value: Element = [1n, 0n];

  function double(): Element {
    const [zz, yy] = [(z * z) % p, (y * y) % p];
    const slope = (3n * (x - zz) * (x + zz)) % p;
    const s = (4n * x * yy) % p;
    const real = (slope * ((qx * zz + x) % p) - 2n * yy) % p;
    z = (2n * y * z) % p;
    x = (slope * slope - 2n * s) % p;
    y = (slope * (s - x) - 8n * yy * yy) % p;
    return [real, (((qy * z) % p) * zz) % p];
  }

  function add(): Element {
    const zz = (z * z) % p;
    const run = (rx * zz - x) % p;
    const rise = (((ry * z) % p) * zz - y) % p;
    const runSquared = (run * run) % p;
    const [runCubed, s] = [(runSquared * run) % p, (x * runSquared) % p];
    z = (z * run) % p;
    x = (rise * rise - runCubed - 2n * s) % p;
    y = (rise * (s - x) - y * runCubed) % p;
    return [(rise * (qx + rx) - ry * z) % p, (qy * z) % p];
  }

  for (const bit of (q - 1n).toString(2).slice(1)) {
    value = times(squared(value), double());
    if (bit === "1") value = times(value, add());
  }
  // The cofactor is 4.
  return represent(squared(squared(value)));
}
