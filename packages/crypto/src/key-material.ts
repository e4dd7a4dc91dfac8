import { hkdfSync } from "node:crypto";
import {
  authenticationKey,
  ECCSI_ORDER,
  isSigningPair,
  readEccsiPoint,
  type SigningPair,
  signingPair,
} from "./eccsi.ts";
import { KeyError, toInteger, toOctets, toScalar } from "./octets.ts";
import { type Point, writePoint } from "./points.ts";
import { q } from "./sakke/parameters.ts";
import { isReceiverKey, publicKey, readSakkePoint, receiverKey } from "./sakke/sakke.ts";
import { type KeyDomain, uidOf } from "./uid.ts";

/** What a key server gives a user for one period. Keys are in hexadecimal, and a point is 04 || x || y. */
export interface KeyMaterial extends KeyDomain {
  publicEncryptionKey: string;
  publicAuthenticationKey: string;
  user: string;
  period: number;
  decryptionKey: string;
  signingKey: string;
  validationToken: string;
}

/** Key material that has been checked. */
export interface UserKeys {
  domain: KeyDomain;
  user: string;
  period: number;
  uid: Buffer;
  encryptionKey: Point;
  authenticationKey: Point;
  decryptionKey: Point;
  signing: SigningPair;
}

const hexOf = (point: Point): string => writePoint(point).toString("hex");
/** 64 bits more than the larger of the two orders. */
const SEED_BYTES = 136;

/** The arithmetic of a key server. Both of its secret keys follow from one secret, so replicas need share only that. */
export class KeyIssuer {
  readonly #domain: KeyDomain;
  readonly #z: bigint;
  readonly #ksak: bigint;
  readonly #publicKeys: Pick<KeyMaterial, "publicEncryptionKey" | "publicAuthenticationKey">;

  constructor(secret: string, domain: KeyDomain) {
    const derive = (use: string, order: bigint): bigint =>
      toScalar(new Uint8Array(hkdfSync("sha256", secret, "", `MCPTT KMS ${use}`, SEED_BYTES)), order);
    this.#domain = domain;
    this.#z = derive("SAKKE", q);
    this.#ksak = derive("ECCSI", ECCSI_ORDER);
    this.#publicKeys = {
      publicEncryptionKey: hexOf(publicKey(this.#z)),
      publicAuthenticationKey: hexOf(authenticationKey(this.#ksak)),
    };
  }

  issue(user: string, period: number): KeyMaterial {
    const uid = uidOf(user, this.#domain, period);
    const { ssk, pvt } = signingPair(this.#ksak, uid);
    return {
      ...this.#domain,
      ...this.#publicKeys,
      user,
      period,
      decryptionKey: hexOf(receiverKey(this.#z, uid)),
      signingKey: toOctets(ssk, 32).toString("hex"),
      validationToken: hexOf(pvt),
    };
  }
}

/** Checks what a key server sent for `user`: RFC 6507 5.1.2 and RFC 6508 6.1.2. */
export function readKeyMaterial(sent: unknown, user: string): UserKeys {
  const fields: Partial<Record<keyof KeyMaterial, unknown>> = Object(sent);
  const text = (name: keyof KeyMaterial): string => {
    const value = fields[name];
    if (typeof value === "string" && value.length <= 1024) return value;
    throw new KeyError(`the key material has no valid ${name}`);
  };
  const number = (name: keyof KeyMaterial, least: number): number => {
    const value = fields[name];
    if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
    throw new KeyError(`the key material has no valid ${name}`);
  };
  const octets = (name: keyof KeyMaterial): Buffer => Buffer.from(text(name), "hex");

  const domain = {
    kmsUri: text("kmsUri"),
    periodSeconds: number("periodSeconds", 1),
    offsetSeconds: number("offsetSeconds", 0),
  };
  const period = number("period", 0);
  const keys = {
    domain,
    user,
    period,
    uid: uidOf(user, domain, period),
    encryptionKey: readSakkePoint(octets("publicEncryptionKey"), "publicEncryptionKey"),
    authenticationKey: readEccsiPoint(octets("publicAuthenticationKey"), "publicAuthenticationKey"),
    decryptionKey: readSakkePoint(octets("decryptionKey"), "decryptionKey"),
    signing: {
      ssk: toInteger(octets("signingKey")),
      pvt: readEccsiPoint(octets("validationToken"), "validationToken"),
    },
  };
  if (!isSigningPair(keys.signing, keys.uid, keys.authenticationKey))
    throw new KeyError(`the signing key is not that of ${user}`);
  if (!isReceiverKey(keys.decryptionKey, keys.uid, keys.encryptionKey))
    throw new KeyError(`the decryption key is not that of ${user}`);
  return keys;
}
