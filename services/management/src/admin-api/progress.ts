import type { Log } from "@mcptt/runtime";
import type { FastifyReply, FastifyRequest } from "fastify";
import { asProblem, HttpProblem } from "../http/problem.ts";

export const NDJSON = "application/x-ndjson";

/**
 * Runs a long write. One who accepts NDJSON gets a line `{done, total}` for each step, and then `{result}` or `{problem}`.
 * If the caller hangs up, the next step throws, so nothing is stored.
 */
export async function withProgress<Result>(
  { request, reply }: { request: FastifyRequest; reply: FastifyReply },
  log: Log,
  total: number,
  work: (advance: (entries: number) => void) => Promise<Result>,
): Promise<Result | undefined> {
  const streaming = request.headers.accept?.includes(NDJSON);
  const send = (line: object): unknown => streaming && reply.raw.write(`${JSON.stringify(line)}\n`);
  let done = 0;
  const advance = (entries: number): void => {
    if (reply.raw.destroyed) throw new HttpProblem(400, "The caller has hung up.");
    done += entries;
    send({ done, total });
  };
  if (!streaming) return work(advance);

  reply.hijack().raw.writeHead(200, { "content-type": NDJSON, "cache-control": "no-store" });
  try {
    advance(0);
    send({ result: await work(advance) });
  } catch (error) {
    send({ problem: asProblem(error, log) });
  }
  reply.raw.end();
  return undefined;
}
