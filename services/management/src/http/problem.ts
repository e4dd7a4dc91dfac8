import { STATUS_CODES } from "node:http";
import type { FastifyReply } from "fastify";

export const RETRY_AFTER_SECONDS = 1;

/** A refusal that any handler may throw. */
export class HttpProblem extends Error {
  readonly status: number;
  readonly extensions: object;

  constructor(status: number, detail: string, extensions: object = {}) {
    super(detail);
    this.status = status;
    this.extensions = extensions;
  }

  /** RFC 9457. */
  toJSON(): object {
    const { status, message: detail, extensions } = this;
    return { type: "about:blank", title: STATUS_CODES[status], status, detail, ...extensions };
  }
}

export function problem(reply: FastifyReply, status: number, detail: string, extensions: object = {}): FastifyReply {
  if (status === 503) reply.header("retry-after", RETRY_AFTER_SECONDS);
  return reply
    .code(status)
    .type("application/problem+json")
    .send(new HttpProblem(status, detail, extensions).toJSON());
}
