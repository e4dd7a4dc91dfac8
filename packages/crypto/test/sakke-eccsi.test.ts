import { describe, expect, test } from "vitest";
import * as Eccsi from "../src/eccsi.ts";
import { toInteger, toOctets } from "../src/octets.ts";
import { writePoint } from "../src/points.ts";
import { pairing, power } from "../src/sakke/pairing.ts";
import { Curve, g, P, p, q } from "../src/sakke/parameters.ts";
import * as Sakke from "../src/sakke/sakke.ts";
import { periodAt, uidOf } from "../src/uid.ts";
import { eccsi, hex, sakke } from "./vectors.ts";

const point = (x: Buffer | bigint, y: Buffer | bigint) =>
  Buffer.concat([hex("04"), ...[x, y].map((one) => (typeof one === "bigint" ? toOctets(one, 128) : one))]);
const flipped = (octets: Buffer, at: number) => Buffer.from(octets).fill(octets[at] ^ 1, at, at + 1);

describe("SAKKE", () => {
  const z = toInteger(sakke.z);
  const [Z, K] = [Sakke.publicKey(z), Sakke.receiverKey(z, sakke.b)];
  const data = Buffer.concat([point(sakke.Rbx, sakke.Rby), sakke.H]);

  test("RFC 6509 A: the base point pairs with itself to g", () => {
    expect(pairing(P, P)).toBe(g);
  });

  test("RFC 6508 A: the keys, the encapsulated data and its opening", () => {
    expect(writePoint(Z)).toEqual(point(sakke.Zx, sakke.Zy));
    expect(writePoint(K)).toEqual(point(sakke.Kbx, sakke.Kby));
    expect(Sakke.isReceiverKey(K, sakke.b, Z)).toBe(true);
    expect(power(g, toInteger(sakke.r))).toBe(toInteger(sakke.g_r));
    expect(Sakke.encapsulate(sakke.SSV, sakke.b, Z)).toEqual(data);
    expect(Sakke.decapsulate(data, sakke.b, Z, K)).toEqual(sakke.SSV);
  });

  test("6.2.2: a changed hint, and data of another length, are refused", () => {
    expect(() => Sakke.decapsulate(flipped(data, 272), sakke.b, Z, K)).toThrow("not encapsulated for this user");
    expect(() => Sakke.decapsulate(data.subarray(1), sakke.b, Z, K)).toThrow("wrong length");
  });

  test("a point is refused unless it is on the curve, uncompressed and of order q", () => {
    const { Fp } = Curve;
    const onCurve = (x: bigint) => {
      const square = Fp.create(x ** 3n - 3n * x);
      const y = Fp.pow(square, q);
      return Fp.sqr(y) === square ? [Curve.fromAffine({ x, y })] : [];
    };
    // The points of order 4 double to (0, 0), so their x is a root of -3.
    const root = Fp.sqrt(p - 3n);
    const [ofOrder4] = [root, p - root].flatMap(onCurve);
    const ofOrder4q = P.add(ofOrder4);
    const refused = [
      point(0n, 0n),
      ...[ofOrder4, ofOrder4q, ofOrder4q.double()].map(writePoint),
      point(P.x, P.y + 1n),
      point(P.x + p, P.y),
      P.toBytes(true),
      hex("00"),
      hex(""),
    ];
    for (const octets of refused) expect(() => Sakke.readSakkePoint(octets, "R")).toThrow("R is not a valid point");
    expect(Sakke.readSakkePoint(writePoint(P), "R").equals(P)).toBe(true);
  });
});

describe("ECCSI", () => {
  const ksak = toInteger(eccsi.KSAK);
  const kpak = Eccsi.authenticationKey(ksak);
  const pair = Eccsi.signingPair(ksak, eccsi.ID, toInteger(eccsi.v));

  test("RFC 6507 A: the keys and the signature", () => {
    expect(writePoint(kpak)).toEqual(eccsi.KPAK);
    expect([writePoint(pair.pvt), toOctets(pair.ssk, 32)]).toEqual([eccsi.PVT, eccsi.SSK]);
    expect(Eccsi.isSigningPair(pair, eccsi.ID, kpak)).toBe(true);
    expect(Eccsi.sign(eccsi.M, eccsi.ID, kpak, pair, toInteger(eccsi.j))).toEqual(eccsi.Sig);
    expect(() => Eccsi.verify(eccsi.M, eccsi.Sig, eccsi.ID, kpak)).not.toThrow();
  });

  test("5.2.1: each signature has an ephemeral value of its own", () => {
    const [one, other] = [1, 2].map(() => Eccsi.sign(eccsi.M, eccsi.ID, kpak, pair).subarray(0, 32));
    expect(one).not.toEqual(other);
  });

  test.each([
    ["another message", flipped(eccsi.M, 0), eccsi.Sig, eccsi.ID, "signature is wrong"],
    ["another signer", eccsi.M, eccsi.Sig, flipped(eccsi.ID, 0), "signature is wrong"],
    ["another r", eccsi.M, flipped(eccsi.Sig, 0), eccsi.ID, "signature is wrong"],
    ["another s", eccsi.M, flipped(eccsi.Sig, 40), eccsi.ID, "signature is wrong"],
    ["r and s of 0", eccsi.M, Buffer.from(eccsi.Sig).fill(0, 0, 64), eccsi.ID, "signature is wrong"],
    ["s beyond the order", eccsi.M, Buffer.from(eccsi.Sig).fill(255, 32, 64), eccsi.ID, "signature is wrong"],
    ["a token off the curve", eccsi.M, flipped(eccsi.Sig, 128), eccsi.ID, "not a valid point"],
    ["an octet too few", eccsi.M, eccsi.Sig.subarray(1), eccsi.ID, "wrong length"],
  ])("5.2.2: %s is refused", (_, message, signature, id, cause) => {
    expect(() => Eccsi.verify(message, signature, id, kpak)).toThrow(cause);
  });
});

test("TS 33.180 F.2.1.2: the UID", () => {
  const domain = { kmsUri: "kms.example.org", periodSeconds: 2_592_000, offsetSeconds: 0 };
  expect(periodAt(domain, Date.UTC(1900, 0) + 3_599_719_634_000)).toBe(1388);
  expect(uidOf("sip:user@example.org", domain, 1388).toString("base64")).toBe(
    "OoH7FMOx0P5DycV3EE1VptgXiL/S8JdDxFV3RqWgNTs=",
  );
});
