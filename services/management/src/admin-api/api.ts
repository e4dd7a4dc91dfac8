import { isUtf8 } from "node:buffer";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { HttpProblem } from "../http/problem.ts";
import { type Caller, callerOf, callerSchema, type TokenSettings, tokensOf } from "./callers.ts";
import { describeApi } from "./openapi.ts";
import { API_PREFIX, type Call, type Handler, type Route, successOf } from "./route.ts";

const MAX_BODY_BYTES = 1024 * 1024;
const MAX_ISSUES = 10;

function checked(schema: z.ZodType, value: unknown, status: number, what: string): unknown {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const reasons = result.error.issues
    .slice(0, MAX_ISSUES)
    .map(({ path, message }) => `${path.join(".") || what}: ${message}`);
  throw new HttpProblem(status, reasons.join("\n"), { errors: reasons.map((reason) => ({ reason })) });
}

function jsonOf(bytes: Buffer): unknown {
  try {
    if (isUtf8(bytes)) return JSON.parse(new TextDecoder().decode(bytes));
  } catch {}
  // The parser's own message would quote the body, which may hold a password.
  throw new HttpProblem(400, "The body is not JSON in UTF-8.");
}

/** The admin API. Declare every route before the server listens. */
export class Api {
  readonly #routes: Route[] = [];
  readonly #mounts: ((scope: FastifyInstance) => void)[] = [];
  readonly #tokens: TokenSettings;

  constructor(app: FastifyInstance, tokens: TokenSettings) {
    this.#tokens = tokens;
    app.register(async (scope) => this.#mount(scope), { prefix: API_PREFIX });
    this.route(
      { method: "GET", path: "/me", name: "getCaller", summary: "Whose token this is", response: callerSchema },
      ({ caller }) => caller,
    );
  }

  route<const Declared extends Route>(route: Declared, handle: Handler<Declared>): void {
    const query = (route.query ?? z.object({})).strict();
    this.#routes.push(route);
    this.#mounts.push((scope) =>
      scope.route({
        method: route.method,
        url: route.path.replace(/\{(\w+)\}/g, ":$1"),
        bodyLimit: route.maxBodyBytes ?? MAX_BODY_BYTES,
        exposeHeadRoute: route.response !== undefined,
        // Before the body is read.
        onRequest: async (request, reply) => this.#admit(route, request, reply),
        handler: async (request, reply) => {
          const bytes = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
          const call = {
            params: route.params && checked(route.params, request.params, 400, "path"),
            query: checked(query, { ...(request.query as object) }, 400, "query"),
            body: route.body && checked(route.body, jsonOf(bytes), 422, "body"),
            bytes,
            caller: request.getDecorator<Caller>("caller"),
            request,
            reply: reply.code(successOf(route)),
          };
          const answer = await handle(call as Call<Declared>);
          if (route.streams && !route.response && !reply.sent) reply.type(route.streams);
          return reply.sent ? reply : reply.send(answer);
        },
      }),
    );
  }

  /** Fastify calls this when it gets ready. */
  #mount(scope: FastifyInstance): void {
    scope.decorateRequest("caller", null);
    // The bytes say what they are, whatever the Content-Type.
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body));
    let description: object | undefined;
    scope.get("/openapi.json", async () => (description ??= describeApi(this.#routes)));
    for (const mount of this.#mounts) mount(scope);
  }

  #admit({ method }: Route, request: FastifyRequest, reply: FastifyReply): void {
    reply.header("cache-control", "no-store");
    const caller = callerOf(request.headers.authorization, this.#tokens);
    if (!caller) {
      reply.header("www-authenticate", "Bearer");
      const off = tokensOf(this.#tokens).length === 0;
      throw new HttpProblem(
        401,
        off ? "The API is off: MCPTT_ADMIN_TOKEN is not set." : "Send the admin token as a bearer token.",
      );
    }
    if (method !== "GET" && caller.role !== "administrator") {
      throw new HttpProblem(403, `The token of ${caller.name} is read-only.`);
    }
    // Postgres refuses it in text.
    if (request.url.includes("%00")) throw new HttpProblem(400, "The URL holds a NUL character.");
    request.setDecorator("caller", caller);
  }
}
