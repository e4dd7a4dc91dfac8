import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { type Header, headerList, type SipMessage } from "./message.ts";
import { type Params, quote, readParams, splitOutsideQuotes } from "./syntax/parameters.ts";

/** RFC 8760, in the order in which we offer them: old clients take the first. */
export const DIGEST_ALGORITHMS = ["MD5", "SHA-256"] as const;
export type DigestAlgorithm = (typeof DIGEST_ALGORITHMS)[number];

function hash(algorithm: DigestAlgorithm, ...fields: (string | undefined)[]): string {
  return createHash(algorithm === "MD5" ? "md5" : "sha256")
    .update(fields.join(":"))
    .digest("hex");
}

/** The parameters of a challenge or of credentials; undefined for another scheme than Digest. */
export function parseDigest(value: string): Params | undefined {
  return /^digest\s/i.test(value) ? readParams(splitOutsideQuotes(value.slice("digest".length), ",")) : undefined;
}

export function digestAlgorithm(params: Params): DigestAlgorithm | undefined {
  const name = params.get("algorithm")?.toUpperCase() ?? "MD5";
  return DIGEST_ALGORITHMS.find((algorithm) => algorithm === name);
}

export function digestHa1(algorithm: DigestAlgorithm, username: string, realm: string, password: string): string {
  return hash(algorithm, username, realm, password);
}

/** RFC 7616 3.4.1, or RFC 2069 where there is no qop. */
function requestDigest(algorithm: DigestAlgorithm, ha1: string, method: string, params: Params): string {
  const names = params.has("qop") ? ["nonce", "nc", "cnonce", "qop"] : ["nonce"];
  return hash(algorithm, ha1, ...names.map((name) => params.get(name)), hash(algorithm, method, params.get("uri")));
}

/** A WWW-Authenticate value. */
export function digestChallenge(algorithm: DigestAlgorithm, realm: string, nonce: string, stale: boolean): string {
  const value = `Digest realm=${quote(realm)}, nonce=${quote(nonce)}, algorithm=${algorithm}, qop="auth"`;
  return stale ? `${value}, stale=true` : value;
}

/** Whether the credentials were made with the password behind `ha1`. The nonce is the caller's to check. */
export function verifyDigest(credentials: Params, method: string, ha1: string): boolean {
  const algorithm = digestAlgorithm(credentials);
  if (!algorithm) return false;
  const expected = Buffer.from(requestDigest(algorithm, ha1, method, credentials));
  const given = Buffer.from(credentials.get("response")?.toLowerCase() ?? "");
  return given.length === expected.length && timingSafeEqual(given, expected);
}

/** The client's side: remembers the last challenge and counts its uses. */
export class DigestClient {
  readonly #username: string;
  readonly #password: string;
  #challenge: { name: string; algorithm: DigestAlgorithm; params: Params; uses: number } | undefined;

  constructor(username: string, password: string) {
    this.#username = username;
    this.#password = password;
  }

  /** Takes the strongest challenge of a 401 or 407. Undefined when it has none that we can answer. */
  challenged(response: SipMessage): { stale: boolean } | undefined {
    const [asked, name] =
      response.status === 407 ? ["proxy-authenticate", "proxy-authorization"] : ["www-authenticate", "authorization"];
    const offers = headerList(response, asked)
      .flatMap((value) => parseDigest(value) ?? [])
      .filter((params) => splitOutsideQuotes(params.get("qop") ?? "auth", ",").includes("auth"));
    for (const algorithm of DIGEST_ALGORITHMS.toReversed()) {
      const params = offers.find((offer) => digestAlgorithm(offer) === algorithm);
      if (!params) continue;
      this.#challenge = { name, algorithm, params, uses: 0 };
      return { stale: params.get("stale")?.toLowerCase() === "true" };
    }
    return undefined;
  }

  /** The request with credentials for the last challenge, if there was one. */
  authorise(request: SipMessage): SipMessage {
    if (!this.#challenge) return request;
    const { name, algorithm, params: offered } = this.#challenge;
    const params: Params = new Map([...offered].filter(([key]) => ["realm", "nonce", "opaque"].includes(key)));
    params.set("username", this.#username).set("uri", request.uri).set("algorithm", algorithm);
    if (offered.has("qop")) {
      const count = (++this.#challenge.uses).toString(16).padStart(8, "0");
      params.set("qop", "auth").set("nc", count).set("cnonce", randomBytes(12).toString("hex"));
    }
    const ha1 = digestHa1(algorithm, this.#username, params.get("realm") ?? "", this.#password);
    params.set("response", requestDigest(algorithm, ha1, request.method, params));
    const bare = ["algorithm", "qop", "nc"];
    const written = [...params].map(([key, value]) => `${key}=${bare.includes(key) ? value : quote(value)}`);
    const credentials: Header = { name, value: `Digest ${written.join(", ")}` };
    return { ...request, headers: [...request.headers.filter((field) => field.name !== name), credentials] };
  }
}
