import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import type { UserProfile } from "@mcptt/proto/directory";
import { type Database, sharedSecret } from "@mcptt/runtime";
import { calculateJwkThumbprint, exportJWK, type JSONWebKeySet, type JWK, SignJWT } from "jose";
import { type ManagementSettings, publicUrlOf } from "../settings.ts";

export const ALGORITHM = "ES256";
/** TS 33.180 B.4.2.2. */
export const SCOPE = "3gpp:mc:ptt_service";

/** RFC 6749 5.1. */
export interface TokenResponse {
  access_token: string;
  token_type: "Bearer";
  expires_in: number;
  scope: string;
}

export interface TokenIssuer {
  name: string;
  jwks: JSONWebKeySet;
  privateJwk: JWK;
  issue(user: UserProfile, clientId: string): Promise<TokenResponse>;
}

async function signingKey(database: Database): Promise<KeyObject> {
  const form = { format: "der", type: "pkcs8" } as const;
  const fresh = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export(form);
  return createPrivateKey({ key: await sharedSecret(database, "token-signing-key", fresh), ...form });
}

/** Issues the access tokens of TS 33.180 B.2.2, with a key that all replicas share. */
export async function openTokenIssuer(database: Database, settings: ManagementSettings): Promise<TokenIssuer> {
  const key = await signingKey(database);
  const jwk = await exportJWK(createPublicKey(key));
  const kid = await calculateJwkThumbprint(jwk);
  const name = `${publicUrlOf(settings)}/idms`;
  const lifetime = settings.MCPTT_TOKEN_LIFETIME_SECONDS;
  return {
    name,
    jwks: { keys: [{ ...jwk, kid, alg: ALGORITHM, use: "sig" }] },
    privateJwk: { ...(await exportJWK(key)), kid, alg: ALGORITHM, use: "sig" },
    async issue(user, clientId) {
      const now = Math.floor(Date.now() / 1000);
      const token = await new SignJWT({ mcptt_id: user.id, client_id: clientId, scope: SCOPE })
        .setProtectedHeader({ alg: ALGORITHM, typ: "JWT", kid })
        .setIssuer(name)
        .setSubject(user.publicId)
        .setIssuedAt(now)
        .setExpirationTime(now + lifetime)
        .sign(key);
      return { access_token: token, token_type: "Bearer", expires_in: lifetime, scope: SCOPE };
    },
  };
}
