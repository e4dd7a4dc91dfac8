import type { Service } from "@mcptt/runtime";
import type { FastifyInstance } from "fastify";
import { load } from "../fleet/store.ts";
import { users } from "../fleet/subjects.ts";
import { problem } from "../http/problem.ts";
import type { ManagementSettings } from "../settings.ts";
import { bearerOf, verifierFor } from "../sign-in/bearer.ts";
import type { TokenIssuer } from "../sign-in/token-issuer.ts";
import type { Sql } from "../sql.ts";
import { KeyStore, MAX_WAITING } from "./key-store.ts";

export interface KeyServer {
  service: Service<ManagementSettings>;
  sql: Sql;
  issuer: TokenIssuer;
}

/** The key management server of TS 33.180 5.3. A request names no user and no period, so it can get no other's keys. */
export async function keyServerRoutes(app: FastifyInstance, { service, sql, issuer }: KeyServer): Promise<void> {
  const { MCPTT_KMS_SECRET: secret, MCPTT_KMS_PERIOD_SECONDS: periodSeconds, MCPTT_DOMAIN } = service.settings;
  const store = secret && new KeyStore(secret, { kmsUri: `kms.${MCPTT_DOMAIN}`, periodSeconds, offsetSeconds: 0 });
  const tokens = verifierFor(issuer, service);

  app.get("/v1/keys", async (_request, reply) => {
    reply.header("cache-control", "no-store");
    if (!store) return problem(reply, 501, "There is no key server, because MCPTT_KMS_SECRET is not set.");
    const mcpttId = await bearerOf(reply, tokens);
    const [user] = await load(sql, users, [mcpttId]);
    if (!user?.profile || user.profile.disabled) return problem(reply, 403, "The user is unknown or disabled.");
    const keys = await store.keysOf(mcpttId, Date.now());
    return keys ?? problem(reply, 503, `${MAX_WAITING} users are waiting for their keys already.`);
  });
}
