import { type GetTokenKeysResponse, IdentityServiceService } from "@mcptt/proto/directory";
import { canonicalUri, SipError } from "@mcptt/sip";
import type { JWTPayload, JWTVerifyOptions } from "jose";
import * as errors from "jose/errors";
import { decodeJwt } from "jose/jwt/decode";
import { jwtVerify } from "jose/jwt/verify";
import type { Service } from "../process/service.ts";
import { SettingError } from "../process/settings.ts";
import type { RpcClient } from "../rpc/client.ts";
import { Unavailable } from "../unavailable.ts";
import { KeyRing, type Keys } from "./key-ring.ts";
import { fetchProviderKeys } from "./oidc.ts";

const MAX_TOKEN_LENGTH = 8192;
/** TS 33.180 B.4.2.2, and its Release 13 name. */
const PTT_SCOPES = ["3gpp:mc:ptt_service", "3gpp:mcptt:ptt_server"];
const MCPTT_ID = "mcptt_id";
const ASYMMETRIC = [
  ...["RS", "PS", "ES"].flatMap((kind) => [256, 384, 512].map((bits) => kind + bits)),
  "EdDSA",
  "Ed25519",
];
/** Seconds by which a provider's clock may differ from ours. */
const PROVIDER_LEEWAY = 30;
const PROVIDER_RETRY_INTERVAL = 1000;

export type TokenCheck = { mcpttId: string; fault?: undefined } | { mcpttId?: undefined; fault: string };

interface Issuer {
  /** As configured. A provider that is known by its keys alone has none. */
  name?: string;
  ring: KeyRing;
  options: JWTVerifyOptions;
  scopes: string[];
  claim: string;
}

function providerOf({ settings, log }: Pick<Service, "settings" | "log">): Issuer | undefined {
  const { MCPTT_OIDC_ISSUER: name, MCPTT_OIDC_JWKS_URL: jwksUrl, MCPTT_OIDC_AUDIENCE: audience } = settings;
  const { MCPTT_OIDC_CLAIM: claim, MCPTT_OIDC_SCOPE: scope } = settings;
  if (!name && !jwksUrl) {
    if (audience || claim || scope) throw new SettingError("MCPTT_OIDC_ISSUER or MCPTT_OIDC_JWKS_URL: must be set");
    return undefined;
  }
  const fetchKeys = async (): Promise<{ issuer: string | undefined; jwks: string }> => {
    try {
      return { issuer: name, jwks: await fetchProviderKeys(name, jwksUrl) };
    } catch (error) {
      log.warn({ cause: (error as Error).message }, "the identity provider's keys could not be fetched");
      throw error;
    }
  };
  return {
    name,
    ring: new KeyRing(fetchKeys, PROVIDER_RETRY_INTERVAL),
    options: { algorithms: ASYMMETRIC, audience, clockTolerance: PROVIDER_LEEWAY },
    scopes: scope ? [scope] : PTT_SCOPES,
    claim: claim ?? MCPTT_ID,
  };
}

const fitsNoKey = (error: unknown): boolean =>
  error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWSSignatureVerificationFailed;

async function payloadOf(token: string, { issuer, find }: Keys, own: JWTVerifyOptions): Promise<JWTPayload> {
  const options = { ...own, issuer, requiredClaims: ["exp"] };
  try {
    return (await jwtVerify(token, find, options)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    // The token has no "kid", and the provider is between two keys.
    for await (const key of error) {
      try {
        return (await jwtVerify(token, key, options)).payload;
      } catch (failure) {
        if (!fitsNoKey(failure)) throw failure;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

function ownerOf(payload: JWTPayload, { scopes, claim }: Issuer): TokenCheck {
  const scope = payload.scope ?? payload.scp;
  const granted = Array.isArray(scope) ? scope : typeof scope === "string" ? scope.split(" ") : [];
  if (!scopes.some((wanted) => granted.includes(wanted))) return { fault: "the token's scope is not MCPTT" };
  const id = payload[claim];
  if (typeof id !== "string") return { fault: `the token has no ${claim}` };
  try {
    return { mcpttId: canonicalUri(id) };
  } catch (error) {
    if (error instanceof SipError) return { fault: `the token's ${claim} is not a URI` };
    throw error;
  }
}

/** Checks an access token's signature, algorithm, issuer, audience, expiry and scope (TS 33.180 B.2.2). */
export class TokenVerifier {
  private readonly builtIn: Issuer;
  private readonly provider: Issuer | undefined;

  /** With `service`, it also takes the tokens of the OpenID Connect provider in its settings. */
  constructor(fetchKeys: () => Promise<GetTokenKeysResponse>, service?: Pick<Service, "settings" | "log">) {
    this.builtIn = {
      ring: new KeyRing(fetchKeys),
      options: { algorithms: ["ES256"] },
      scopes: PTT_SCOPES,
      claim: MCPTT_ID,
    };
    this.provider = service && providerOf(service);
  }

  static using(management: RpcClient, service?: Service): TokenVerifier {
    return new TokenVerifier(() => management.call(IdentityServiceService.getTokenKeys, {}), service);
  }

  /** The fault never quotes the token. Throws `Unavailable` when the keys cannot be had. */
  async verify(token: string): Promise<TokenCheck> {
    if (token.length > MAX_TOKEN_LENGTH) return { fault: `the token is over ${MAX_TOKEN_LENGTH} characters` };
    try {
      const issuer = await this.issuerOf(token);
      const { ring, options } = issuer;
      const keys = await ring.current();
      const payload = await payloadOf(token, keys, options).catch(async (error: unknown) => {
        const latest = fitsNoKey(error) ? await ring.latest() : keys;
        if (latest === keys) throw error;
        return payloadOf(token, latest, options);
      });
      return ownerOf(payload, issuer);
    } catch (error) {
      if (error instanceof Unavailable) throw error;
      // A published key that is malformed or too short is refused by WebCrypto, or with a TypeError.
      return { fault: error instanceof errors.JOSEError ? error.message : "the token's key cannot be used" };
    }
  }

  /** The unverified "iss" only chooses the keys. */
  private async issuerOf(token: string): Promise<Issuer> {
    const { provider, builtIn } = this;
    if (!provider) return builtIn;
    const { iss } = decodeJwt(token);
    if (provider.name) return iss === provider.name ? provider : builtIn;
    return iss === (await builtIn.ring.current()).issuer ? builtIn : provider;
  }
}
