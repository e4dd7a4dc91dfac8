import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { FastifyInstance } from "fastify";

const FOLDER = new URL("../../public/", import.meta.url);
const FILES = {
  "index.html": "text/html; charset=utf-8",
  "console.js": "text/javascript; charset=utf-8",
  "console.css": "text/css; charset=utf-8",
  "icon.svg": "image/svg+xml",
};

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // No text can become markup, even by a mistake of ours.
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join("; ");

/** The console's files. They hold no data, so they need no token. */
export async function consoleRoutes(app: FastifyInstance): Promise<void> {
  for (const [name, type] of Object.entries(FILES)) {
    let content: Buffer | undefined;
    app.get(name === "index.html" ? "/" : `/${name}`, async ({ headers }, reply) => {
      content ??= await readFile(new URL(name, FOLDER));
      const etag = `"${createHash("sha256").update(content).digest("base64url")}"`;
      reply.headers({
        etag,
        "cache-control": "no-cache",
        "content-security-policy": POLICY,
        "x-content-type-options": "nosniff",
        "referrer-policy": "no-referrer",
      });
      return headers["if-none-match"] === etag ? reply.code(304).send() : reply.type(type).send(content);
    });
  }
}
