import formBody from "@fastify/formbody";
import { batched, type Log, required, Unavailable } from "@mcptt/runtime";
import { canonicalUri, SipError } from "@mcptt/sip";
import type { FastifyError, FastifyInstance, FastifyReply } from "fastify";
import { z } from "zod";
import { load } from "../fleet/store.ts";
import { users } from "../fleet/subjects.ts";
import { usernamesOf } from "../fleet-file/fleet.ts";
import { RETRY_AFTER_SECONDS } from "../http/problem.ts";
import { sameSecret } from "../http/same-secret.ts";
import type { Sql } from "../sql.ts";
import { credentialsBy, ha1 } from "./credentials.ts";
import { FailedAttempts } from "./failures.ts";
import type { TokenIssuer } from "./token-issuer.ts";

const MAX_FORM_BYTES = 8192;
const MAX_FIELD_LENGTH = 1024;
const DEFAULT_CLIENT_ID = "mcptt-client";

const parameter = z
  .string({ error: "must be given once" })
  .max(MAX_FIELD_LENGTH, `is longer than ${MAX_FIELD_LENGTH} characters`);
const grant = z.object({ grant_type: parameter });
const passwordGrant = z.object({ username: parameter, password: parameter, client_id: parameter.optional() });

/** RFC 6749 5.2. */
function refuse(reply: FastifyReply, status: number, error: string, description: string): FastifyReply {
  return reply.code(status).send({ error, error_description: description });
}

/** The stored form of `user`, `user@HOST` or a whole public identity. */
function storedUsername(given: string, domain: string): string {
  if (!/^(sips?|tel):/i.test(given)) return given.replace(/@[^@]*$/, (host) => host.toLowerCase());
  try {
    return usernamesOf(canonicalUri(given), domain)[1] ?? given;
  } catch (error) {
    if (error instanceof SipError) return given;
    throw error;
  }
}

export interface SignIn {
  sql: Sql;
  issuer: TokenIssuer;
  domain: string;
  log: Log;
}

/** The resource owner password grant of RFC 6749 4.3. */
export async function signInRoutes(app: FastifyInstance, { sql, issuer, domain, log }: SignIn): Promise<void> {
  const failed = new FailedAttempts();
  // A shift that signs in together costs a few queries.
  const credentialOf = batched(async (usernames: string[]) => {
    const found = new Map((await credentialsBy(sql, "username", usernames)).map((row) => [row.username, row]));
    return usernames.map((username) => found.get(username));
  });
  const profileOf = batched(async (ids: string[]) => {
    const found = new Map((await load(sql, users, ids)).map((user) => [users.idOf(user), required(user.profile)]));
    return ids.map((id) => found.get(id));
  });

  app.removeAllContentTypeParsers();
  await app.register(formBody, { bodyLimit: MAX_FORM_BYTES });

  app.setErrorHandler((err: FastifyError | z.ZodError, _request, reply) => {
    if (err instanceof z.ZodError) {
      const faults = err.issues.map(({ path, message }) => `${path.join()} ${message}`);
      return refuse(reply, 400, "invalid_request", faults.join("; "));
    }
    if (err.statusCode === 413 || err.statusCode === 415 || err.statusCode === 400) {
      const wanted = `send an application/x-www-form-urlencoded body of at most ${MAX_FORM_BYTES} bytes`;
      return refuse(reply, 400, "invalid_request", wanted);
    }
    if (err instanceof Unavailable) {
      reply.header("retry-after", RETRY_AFTER_SECONDS);
      return refuse(reply, 503, "temporarily_unavailable", "the user database is unavailable");
    }
    log.error({ err }, "a sign-in failed");
    return refuse(reply, 500, "server_error", "see the server's log");
  });

  app.get("/jwks", () => issuer.jwks);

  app.post("/token", async ({ body, ip }, reply) => {
    reply.headers({ "cache-control": "no-store", pragma: "no-cache" });
    if (grant.parse(body ?? {}).grant_type !== "password") {
      return refuse(reply, 400, "unsupported_grant_type", "grant_type must be password");
    }
    const form = passwordGrant.parse(body);
    const username = storedUsername(form.username, domain);
    const credential = await credentialOf(username);

    // No await lies between the check and the count, so that parallel guesses cannot slip through.
    const [who = ""] = username.split("@", 1);
    const wait = failed.wait(ip, who, Date.now());
    if (wait > 0) {
      reply.header("retry-after", wait);
      return refuse(reply, 429, "temporarily_unavailable", `too many wrong passwords; try again in ${wait} s`);
    }
    const matches = sameSecret(ha1("sha256", username, domain, form.password), credential?.sha256 ?? "");
    if (!credential || !matches) {
      failed.record(ip, who, Date.now());
      log.info({ source: ip, user: credential?.userId }, "refused a sign-in");
      return refuse(reply, 400, "invalid_grant", "the user name or the password is wrong");
    }

    const profile = await profileOf(credential.userId);
    if (!profile || profile.disabled) return refuse(reply, 400, "invalid_grant", "the user is disabled");
    return issuer.issue(profile, form.client_id || DEFAULT_CLIENT_ID);
  });
}
