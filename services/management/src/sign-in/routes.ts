import formBody from "@fastify/formbody";
import { type Log, Unavailable } from "@mcptt/runtime";
import type { FastifyError, FastifyInstance, FastifyReply } from "fastify";
import { z } from "zod";
import { RETRY_AFTER_SECONDS } from "../http/problem.ts";
import type { ManagementSettings } from "../settings.ts";
import type { Sql } from "../sql.ts";
import { FailedAttempts } from "./failures.ts";
import { credentialsForm, MAX_FORM_BYTES, parameter } from "./form.ts";
import { DEFAULT_CLIENT_ID } from "./openid/clients.ts";
import type { CodeFlow } from "./openid/code-flow.ts";
import { type PasswordCheck, passwordCheck } from "./passwords.ts";
import type { TokenIssuer } from "./token-issuer.ts";

/** From one address in a minute. Each is stored for ten minutes, and needs no password. */
const MAX_AUTHORISATION_REQUESTS = 6000;

const grant = z.object({ grant_type: parameter });
const passwordGrant = credentialsForm.extend({ client_id: parameter.optional() });

export interface SignIn {
  sql: Sql;
  issuer: TokenIssuer;
  settings: ManagementSettings;
  log: Log;
  checkPassword: PasswordCheck;
}

/** RFC 6749 5.2. */
function refuse(reply: FastifyReply, status: number, error: string, description: string): FastifyReply {
  return reply.code(status).send({ error, error_description: description });
}

const putOff = (reply: FastifyReply, status: number, seconds: number, description: string): FastifyReply =>
  refuse(reply.header("retry-after", seconds), status, "temporarily_unavailable", description);

/** RFC 6749 4.3. */
async function grantByPassword({ checkPassword, issuer }: SignIn, reply: FastifyReply): Promise<unknown> {
  const form = passwordGrant.parse(reply.request.body);
  const verdict = await checkPassword({ ...form, source: reply.request.ip });
  if (verdict.profile) return issuer.issue(verdict.profile, form.client_id || DEFAULT_CLIENT_ID);
  const { wait, fault } = verdict;
  return wait ? putOff(reply, 429, wait, fault) : refuse(reply, 400, "invalid_grant", fault);
}

export async function signInRoutes(app: FastifyInstance, options: Omit<SignIn, "checkPassword">): Promise<void> {
  const { sql, issuer, settings, log } = options;
  const signIn = { ...options, checkPassword: passwordCheck(sql, settings, log) };
  const begun = new FailedAttempts(MAX_AUTHORISATION_REQUESTS);
  let loading: Promise<CodeFlow> | undefined;
  const codeFlow = (): Promise<CodeFlow> =>
    (loading ??= import("./openid/code-flow.ts").then(({ CodeFlow }) => new CodeFlow(signIn)));
  const delegate = async (_request: unknown, reply: FastifyReply): Promise<void> => (await codeFlow()).delegate(reply);

  app.removeAllContentTypeParsers();
  await app.register(formBody, { bodyLimit: MAX_FORM_BYTES });

  app.setErrorHandler((err: FastifyError | z.ZodError, _request, reply) => {
    reply.type("application/json");
    if (err instanceof z.ZodError) {
      const faults = err.issues.map(({ path, message }) => `${path.join()} ${message}`);
      return refuse(reply, 400, "invalid_request", faults.join("; "));
    }
    if (err.statusCode === 413 || err.statusCode === 415 || err.statusCode === 400) {
      const wanted = `send an application/x-www-form-urlencoded body of at most ${MAX_FORM_BYTES} bytes`;
      return refuse(reply, 400, "invalid_request", wanted);
    }
    if (err instanceof Unavailable) return putOff(reply, 503, RETRY_AFTER_SECONDS, "the user database is unavailable");
    log.error({ err }, "a sign-in failed");
    return refuse(reply, 500, "server_error", "see the server's log");
  });

  app.get("/jwks", () => issuer.jwks);
  app.get("/.well-known/openid-configuration", delegate);

  app.get("/auth", async (request, reply) => {
    const wait = begun.wait(request.ip, "", Date.now());
    if (wait > 0) return putOff(reply, 429, wait, `too many sign-ins from this address; try again in ${wait} s`);
    begun.record(request.ip, "", Date.now());
    return delegate(request, reply);
  });
  app.route({
    method: ["GET", "POST"],
    url: "/sign-in/:uid",
    handler: async (_request, reply) => (await codeFlow()).askForPassword(reply),
  });
  app.get("/auth/:uid", delegate);

  app.post("/token", async (request, reply) => {
    reply.headers({ "cache-control": "no-store", pragma: "no-cache" });
    const { grant_type: type } = grant.parse(request.body ?? {});
    if (type === "password") return grantByPassword(signIn, reply);
    if (type === "authorization_code" || type === "refresh_token") return delegate(request, reply);
    const wanted = "grant_type must be password, authorization_code or refresh_token";
    return refuse(reply, 400, "unsupported_grant_type", wanted);
  });
}
