import { type GetTokenKeysResponse, IdentityServiceService } from "@mcptt/proto/directory";
import { canonicalUri, SipError } from "@mcptt/sip";
import type { JWTVerifyGetKey } from "jose";
import * as errors from "jose/errors";
import { createLocalJWKSet } from "jose/jwks/local";
import { jwtVerify } from "jose/jwt/verify";
import type { RpcClient } from "../rpc/client.ts";

const MAX_TOKEN_LENGTH = 8192;
/** TS 33.180 B.4.2.2, and its Release 13 name. */
const PTT_SCOPES = ["3gpp:mc:ptt_service", "3gpp:mcptt:ptt_server"];
/** A token with an unknown key fetches the keys again, but no more often than this. */
const KEY_REFETCH_INTERVAL = 10_000;

export type TokenCheck = { mcpttId: string; fault?: undefined } | { mcpttId?: undefined; fault: string };

interface Keys {
  issuer: string;
  find: JWTVerifyGetKey;
  fetchedAt: number;
}

/** Checks an access token's signature, algorithm, issuer, expiry and scope (TS 33.180 B.2.2). */
export class TokenVerifier {
  private keys: Promise<Keys> | undefined;

  constructor(private readonly fetchKeys: () => Promise<GetTokenKeysResponse>) {}

  static using(management: RpcClient): TokenVerifier {
    return new TokenVerifier(() => management.call(IdentityServiceService.getTokenKeys, {}));
  }

  /** The fault never quotes the token. Throws `Unavailable` when the keys cannot be had. */
  async verify(token: string): Promise<TokenCheck> {
    if (token.length > MAX_TOKEN_LENGTH) return { fault: `the token is over ${MAX_TOKEN_LENGTH} characters` };
    const { issuer, find, fetchedAt } = await this.currentKeys();
    try {
      const { payload } = await jwtVerify(token, find, { issuer, algorithms: ["ES256"], requiredClaims: ["exp"] });
      const scopes = Array.isArray(payload.scope) ? payload.scope : String(payload.scope).split(" ");
      if (!PTT_SCOPES.some((scope) => scopes.includes(scope))) return { fault: "the token's scope is not MCPTT" };
      if (typeof payload.mcptt_id !== "string") return { fault: "the token has no mcptt_id" };
      return { mcpttId: canonicalUri(payload.mcptt_id) };
    } catch (error) {
      if (error instanceof errors.JWKSNoMatchingKey && Date.now() - fetchedAt > KEY_REFETCH_INTERVAL) {
        this.keys = undefined;
        return this.verify(token);
      }
      if (error instanceof errors.JOSEError) return { fault: error.message };
      if (error instanceof SipError) return { fault: "the token's mcptt_id is not a URI" };
      throw error;
    }
  }

  private currentKeys(): Promise<Keys> {
    this.keys ??= this.fetchKeys().then(
      ({ issuer, jwks }) => ({ issuer, find: createLocalJWKSet(JSON.parse(jwks)), fetchedAt: Date.now() }),
      (error: unknown) => {
        this.keys = undefined;
        throw error;
      },
    );
    return this.keys;
  }
}
