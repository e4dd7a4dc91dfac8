import { readInfo } from "@mcptt/mcptt";
import type { Credential } from "@mcptt/proto/directory";
import { type Directory, type Log, Tally, type TokenVerifier } from "@mcptt/runtime";
import {
  canonicalUri,
  DIGEST_ALGORITHMS,
  digestAlgorithm,
  digestChallenge,
  expiresOf,
  type HeaderFields,
  headerList,
  type Params,
  parseDigest,
  type Remote,
  SipError,
  type SipMessage,
  verifyDigest,
} from "@mcptt/sip";
import { flowKey } from "../flows.ts";
import type { Nonces } from "./nonces.ts";
import type { Registrations } from "./registrations.ts";
import { type SignIn, signInHeader } from "./sign-in.ts";
import { registrationAddress } from "./state.ts";
import { enclosedRegister } from "./third-party.ts";

const MAX_IDENTITY_LENGTH = 256;
const FAILURE_WINDOW_SECONDS = 60;
const MAX_FAILURES = { ofUserAtAddress: 10, onFlow: 30 };

export interface AuthenticatorParts {
  realm: string;
  nonces: Nonces;
  maxFailuresOfAddress: number;
  credentialsOf(publicId: string): Promise<Credential[]>;
  directory: Pick<Directory, "userByPublicId">;
  tokens: Pick<TokenVerifier, "verify">;
  registrations: Pick<Registrations, "onFlow">;
  log: Log;
}

interface Admitted {
  to: string;
  request: SipMessage;
}

function aorOf({ toUri }: SipMessage): string {
  const aor = canonicalUri(toUri);
  if (aor.length > MAX_IDENTITY_LENGTH) throw new SipError(400, `To is over ${MAX_IDENTITY_LENGTH} characters`);
  return aor;
}

function admitted(register: SipMessage, signIn: SignIn): Admitted {
  const kept = register.headers.filter(({ name }) => name === "contact" || name === "expires");
  const request = { ...register, headers: [...kept, signInHeader(signIn)], parts: [] };
  return { to: registrationAddress(aorOf(register)), request };
}

/** RFC 3261 10.3 steps 3 to 5. */
export class Authenticator {
  private readonly failures = new Tally(FAILURE_WINDOW_SECONDS * 1000);

  constructor(private readonly parts: AuthenticatorParts) {}

  challenge(aor: string, source: Remote, stale: boolean): HeaderFields {
    const { realm, nonces } = this.parts;
    const nonce = nonces.issue(aor, source);
    return { "www-authenticate": DIGEST_ALGORITHMS.map((name) => digestChallenge(name, realm, nonce, stale)) };
  }

  /** The REGISTER as its stream gets it, without anything secret. Throws the challenge or the refusal. */
  async admit(register: SipMessage, source: Remote, connection: string): Promise<Admitted> {
    const aor = aorOf(register);
    const given = headerList(register, "authorization")
      .map(parseDigest)
      .find((params) => params?.get("realm") === this.parts.realm && params.get("nonce"));
    const nonce = given && this.parts.nonces.check(given.get("nonce") ?? "", aor, source);
    if (!given || !nonce) throw new SipError(401, "", this.challenge(aor, source, given !== undefined));
    const count = given.get("nc") ?? "";
    if (given.get("qop") !== "auth" || !/^[\da-f]{1,8}$/i.test(count) || !given.get("cnonce")) {
      throw new SipError(400, "Authorization needs qop=auth, nc and cnonce");
    }

    await this.checkPassword(given, aor, source, connection);
    const user = (await this.parts.directory.userByPublicId(aor))?.id ?? aor;
    const clientId = await this.tokenClient(register, user);
    return admitted(register, { nonce: { ...nonce, count: Number.parseInt(count, 16) }, connection, user, clientId });
  }

  /** The same for a third-party REGISTER, whose sender has authenticated the radio. */
  async admitFromCore(register: SipMessage): Promise<Admitted> {
    const aor = aorOf(register);
    const user = (await this.parts.directory.userByPublicId(aor))?.id ?? aor;
    const own = expiresOf(register) === 0 ? register : (enclosedRegister(register) ?? register);
    const clientId = expiresOf(own) === 0 ? undefined : await this.tokenClient(own, user);
    return admitted(register, { connection: "", user, clientId });
  }

  private async checkPassword(given: Params, aor: string, source: Remote, connection: string): Promise<void> {
    const [ofUser, onFlow] = [`${aor} ${source.host}`, flowKey(source)];
    const credentials = await this.parts.credentialsOf(aor);
    // A neighbour's guesses must not cost a radio the registration that it already has.
    const guessed = (): boolean =>
      this.failures.count(ofUser) >= MAX_FAILURES.ofUserAtAddress ||
      this.failures.count(source.host) >= this.parts.maxFailuresOfAddress;
    const exempt = guessed() && (await this.parts.registrations.onFlow(source, connection))?.flow?.aor === aor;
    if ((guessed() && !exempt) || this.failures.count(onFlow) >= MAX_FAILURES.onFlow) {
      throw new SipError(403, "Too many failed sign-ins", { "retry-after": FAILURE_WINDOW_SECONDS });
    }
    const credential = credentials.find(
      ({ username, algorithm }) => username === given.get("username") && algorithm === digestAlgorithm(given),
    );
    // The hash is worked out for an unknown user too, so that the time taken says nothing.
    if (verifyDigest(given, "REGISTER", credential?.ha1 ?? "") && credential) return;
    for (const key of [ofUser, onFlow, source.host]) this.failures.add(key);
    this.parts.log.info({ aor, source: source.host }, "a sign-in failed");
    throw new SipError(403, "Wrong user name or password");
  }

  /** TS 24.379 7.3.2. A bad token authorises nothing, but the SIP registration stands, as it would at an IMS core. */
  private async tokenClient(register: SipMessage, user: string): Promise<string | undefined> {
    const { accessToken, clientId = "" } = readInfo(register) ?? {};
    if (!accessToken) return undefined;
    if (clientId.length > MAX_IDENTITY_LENGTH) {
      throw new SipError(400, `<mcptt-client-id> is over ${MAX_IDENTITY_LENGTH} characters`);
    }
    const { mcpttId, fault = "the token is another user's" } = await this.parts.tokens.verify(accessToken);
    if (mcpttId === user) return clientId;
    this.parts.log.info({ user, fault }, "ignored the token in a REGISTER");
    return undefined;
  }
}
