import { STATUS_CODES } from "node:http";
import { type Log, Unavailable } from "@mcptt/runtime";
import type { FastifyReply } from "fastify";
import { FleetError } from "../fleet-file/errors.ts";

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

export const fleetProblem = (status: number, { message, problems, omitted }: FleetError): HttpProblem =>
  new HttpProblem(status, message, { errors: problems, ...(omitted > 0 && { omitted }) });

/** What a caller is told of an error. One that is our fault is logged. */
export function asProblem(err: unknown, log: Log): HttpProblem {
  if (err instanceof HttpProblem) return err;
  if (err instanceof FleetError) return fleetProblem(422, err);
  if (err instanceof Unavailable) return new HttpProblem(503, "The database or another service is unavailable.");
  log.error({ err }, "a request failed");
  return new HttpProblem(500, "See the server's log.");
}

export function problem(reply: FastifyReply, status: number, detail: string, extensions: object = {}): FastifyReply {
  if (status === 503) reply.header("retry-after", RETRY_AFTER_SECONDS);
  return reply
    .code(status)
    .type("application/problem+json")
    .send(new HttpProblem(status, detail, extensions).toJSON());
}
