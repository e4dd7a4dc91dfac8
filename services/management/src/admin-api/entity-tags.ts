import type { FastifyReply, FastifyRequest } from "fastify";
import { HttpProblem } from "../http/problem.ts";

export const etagOf = (version: number): string => `"${version}"`;

/** For the declaration of a route that calls `checkPreconditions`. */
export const PRECONDITIONS = {
  headers: {
    "If-Match": "The ETag that was read: refuse the change if there has been another since",
    "If-None-Match": "`*`: refuse the change if the thing exists",
  },
  statuses: { 412: "It is not as the precondition says" },
};

/** For the declaration of a route that calls `tagged`. */
export const REVALIDATION = {
  headers: { "If-None-Match": "The ETag that was read" },
  statuses: { 304: "It has not changed", 404: "There is no such thing" },
};

/** A proxy that compresses an answer makes its tag weak, so `W/` is overlooked. */
const matches = (header: string, version: number | undefined): boolean =>
  version !== undefined &&
  header.split(",").some((tag) => ["*", etagOf(version)].includes(tag.trim().replace(/^W\//, "")));

/** RFC 9110 13.2.2. `version` is `undefined` for what does not exist. */
export function checkPreconditions({ headers }: FastifyRequest, version: number | undefined): void {
  const { "if-match": expected, "if-none-match": unwanted } = headers;
  if (expected !== undefined && !matches(expected, version)) {
    throw new HttpProblem(412, "It has changed since it was read. Read it again.");
  }
  if (unwanted !== undefined && matches(unwanted, version)) throw new HttpProblem(412, "It exists already.");
}

/** Sets the tag of a GET's answer, and answers 304 to one who has it. */
export function tagged({ headers }: FastifyRequest, reply: FastifyReply, version: number): void {
  reply.header("etag", etagOf(version));
  if (matches(headers["if-none-match"] ?? "", version)) reply.code(304).send();
}
