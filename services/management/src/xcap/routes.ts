import type { TokenVerifier } from "@mcptt/runtime";
import type { FastifyInstance, FastifyReply } from "fastify";
import { callerOf, type TokenSettings } from "../admin-api/callers.ts";
import { HttpProblem } from "../http/problem.ts";
import { bearerOf } from "../sign-in/bearer.ts";
import type { FleetView } from "./fleet-view.ts";
import { type Library, mayRead } from "./library.ts";
import { type DocumentName, documentAt } from "./paths.ts";

export interface Xcap {
  library: Library;
  currentView(): Promise<FleetView>;
  tokens: Pick<TokenVerifier, "verify">;
  settings: TokenSettings;
}

/** RFC 9110 13.1.2, which compares weakly. */
const matches = (condition: string, entityTag: string): boolean =>
  condition.split(",").some((given) => ["*", entityTag, `W/${entityTag}`].includes(given.trim()));

/** Throws unless the request's token is one of the admin API's, or that of a user who may read the document. */
async function authorise(xcap: Xcap, view: FleetView, name: DocumentName, reply: FastifyReply): Promise<void> {
  if (callerOf(reply.request.headers.authorization, xcap.settings)) return;
  const profile = (await view.user(await bearerOf(reply, xcap.tokens)))?.profile;
  if (!profile || profile.disabled) throw new HttpProblem(403, "The token's user is disabled or unknown.");
  if (!(await mayRead(view, profile.id, name))) {
    throw new HttpProblem(403, `Only ${name.kind === "group" ? "a member" : "its owner"} may read this document.`);
  }
}

/** RFC 4825, for reading whole documents. */
export async function xcapRoutes(app: FastifyInstance, xcap: Xcap): Promise<void> {
  app.get("/*", async ({ url, headers }, reply) => {
    const [path = ""] = url.slice(app.prefix.length + 1).split("?", 1);
    if (/\/(?:~|%7e){2}\//i.test(path))
      throw new HttpProblem(501, "Node selectors are not supported: fetch the whole document.");
    const name = documentAt(path);
    if (!name) throw new HttpProblem(404, "No kind of document has such a path.");
    const view = await xcap.currentView();
    // A client reads its initial configuration to learn where to get a token.
    if (name.kind !== "ue-init-config") await authorise(xcap, view, name, reply);
    const document = await xcap.library.read(view, name);
    if (!document) throw new HttpProblem(404, `There is no ${name.kind === "group" ? "group" : "user"} ${name.id}.`);
    const etag = `"${document.entityTag}"`;
    reply.headers({ etag, "cache-control": "private, no-cache" });
    if (matches(headers["if-none-match"] ?? "", etag)) return reply.code(304).send();
    return reply.type(document.part.type).send(document.part.content);
  });

  // The hook answers before any body is read.
  const refuse = async (_request: unknown, reply: FastifyReply): Promise<never> => {
    reply.header("allow", "GET, HEAD");
    throw new HttpProblem(405, "Documents are changed through the admin API.");
  };
  app.route({ method: ["PUT", "POST", "DELETE"], url: "/*", onRequest: refuse, handler: refuse });
}
