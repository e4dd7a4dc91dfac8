import { STATUS_CODES } from "node:http";
import type { FastifyReply } from "fastify";

export const RETRY_AFTER_SECONDS = 1;

/** RFC 9457. */
export function problem(reply: FastifyReply, status: number, detail: string, extensions: object = {}): FastifyReply {
  if (status === 503) reply.header("retry-after", RETRY_AFTER_SECONDS);
  return reply
    .code(status)
    .type("application/problem+json")
    .send({ type: "about:blank", title: STATUS_CODES[status], status, detail, ...extensions });
}
