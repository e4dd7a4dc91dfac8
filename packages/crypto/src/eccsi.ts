import { randomBytes } from "node:crypto";
import { p256 } from "@noble/curves/nist.js";
import { KeyError, sha256, toInteger, toOctets, toScalar } from "./octets.ts";
import { type Point, readPoint, writePoint } from "./points.ts";

// RFC 6507 on P-256 with SHA-256. KPAK is the key server's public key, and KSAK its secret.

const { BASE: G, Fn } = p256.Point;
const N = Fn.BYTES;
export const SIGNATURE_BYTES = 4 * N + 1;
export const ECCSI_ORDER = Fn.ORDER;

/** The secret signing key and the public validation token of one identifier. */
export interface SigningPair {
  ssk: bigint;
  pvt: Point;
}

export const readEccsiPoint = (octets: Uint8Array, what: string): Point => readPoint(p256.Point, octets, what);

const ephemeral = (): bigint => toScalar(randomBytes(N + 8), Fn.ORDER);
const hashOfSigner = (id: Buffer, kpak: Point, pvt: Point): Buffer =>
  sha256(writePoint(G), writePoint(kpak), id, writePoint(pvt));
const scalarOf = (octets: Buffer): bigint => Fn.create(toInteger(octets));
/** Y of 5.2.2, which is [SSK]G. */
const signerPoint = (hs: Buffer, kpak: Point, pvt: Point): Point => pvt.multiplyUnsafe(scalarOf(hs)).add(kpak);

/** 4.2. */
export const authenticationKey = (ksak: bigint): Point => G.multiply(ksak);

/** 5.1.1. */
export function signingPair(ksak: bigint, id: Buffer, v = ephemeral()): SigningPair {
  const pvt = G.multiply(v);
  const hs = scalarOf(hashOfSigner(id, authenticationKey(ksak), pvt));
  const ssk = Fn.create(ksak + hs * v);
  return hs === 0n || ssk === 0n ? signingPair(ksak, id) : { ssk, pvt };
}

/** 5.1.2. */
export const isSigningPair = ({ ssk, pvt }: SigningPair, id: Buffer, kpak: Point): boolean =>
  Fn.isValidNot0(ssk) && G.multiply(ssk).equals(signerPoint(hashOfSigner(id, kpak, pvt), kpak, pvt));

/** 5.2.1: r || s || PVT. */
export function sign(message: Buffer, id: Buffer, kpak: Point, pair: SigningPair, j = ephemeral()): Buffer {
  const r = toOctets(G.multiply(j).x, N);
  const he = sha256(hashOfSigner(id, kpak, pair.pvt), r, message);
  const divisor = Fn.create(toInteger(he) + toInteger(r) * pair.ssk);
  if (divisor === 0n) return sign(message, id, kpak, pair);
  // By Fermat: the steps of Euclid's algorithm would depend on the SSK.
  const s = Fn.mul(Fn.pow(divisor, Fn.ORDER - 2n), j);
  return Buffer.concat([r, toOctets(s, N), writePoint(pair.pvt)]);
}

/** 5.2.2. Throws unless `id` signed the message. */
export function verify(message: Buffer, signature: Buffer, id: Buffer, kpak: Point): void {
  if (signature.length !== SIGNATURE_BYTES) throw new KeyError("the signature has the wrong length");
  const r = signature.subarray(0, N);
  const s = toInteger(signature.subarray(N, 2 * N));
  const pvt = readEccsiPoint(signature.subarray(2 * N), "the signature's validation token");
  const hs = hashOfSigner(id, kpak, pvt);
  const sum = G.multiplyUnsafe(scalarOf(sha256(hs, r, message))).add(
    signerPoint(hs, kpak, pvt).multiplyUnsafe(scalarOf(r)),
  );
  // The point at infinity has x = 0 here.
  const x = Fn.isValidNot0(s) ? sum.multiplyUnsafe(s).x : 0n;
  if (x === 0n || x !== toInteger(r)) throw new KeyError("the signature is wrong");
}
