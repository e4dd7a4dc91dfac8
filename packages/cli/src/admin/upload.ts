import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { type AdminClient, AdminError, type Problem, type Query, Refused } from "./client.ts";
import type { AdminOptions } from "./command.ts";
import { type Applied, describeDifference } from "./difference.ts";
import { printable, printJson } from "./table.ts";

/** The server's limit. It hangs up on a larger body, which would hide its reason. */
const MAX_MIB = 64;
/** Fewer entries are done before progress could be read. */
const PROGRESS_FROM = 1000;

export interface UploadOptions extends AdminOptions {
  dryRun?: boolean;
  encoding?: string;
}

type Line = { done: number; total: number } | { result: Applied } | { problem: Problem };

async function read(file: string): Promise<Buffer<ArrayBuffer>> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === "-" ? process.stdin : createReadStream(file)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_MIB * 2 ** 20) break;
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new AdminError(`${file}: ${code === "ENOENT" ? "there is no such file" : `cannot be read (${code})`}`);
  }
  if (size > MAX_MIB * 2 ** 20) throw new AdminError(`${file}: the file is larger than ${MAX_MIB} MiB`);
  return Buffer.concat(chunks);
}

function showProgress(done: number, total: number): void {
  if (total < PROGRESS_FROM) return;
  process.stderr.write(`${done} of ${total}${process.stderr.isTTY && done < total ? "\r" : "\n"}`);
}

async function outcome({ body }: Response): Promise<Applied> {
  const lines = createInterface({ input: Readable.fromWeb(body as ReadableStream) });
  try {
    let shown = -1;
    for await (const text of lines) {
      const line: Line = JSON.parse(text);
      if ("result" in line) return line.result;
      if ("problem" in line) throw new Refused(line.problem);
      if (line.done > shown) showProgress(line.done, line.total);
      shown = line.done;
    }
  } catch (error) {
    if (error instanceof Refused) throw error;
  }
  throw new AdminError("The connection broke. All of the file was stored, or none of it: run this again.");
}

function byLine(file: string, { detail, errors, omitted }: Problem): string {
  const lines = errors?.map(({ line, reason }) => printable(`${file}${line ? `:${line}` : ""}: ${reason}`));
  return lines ? [...lines, ...(omitted ? [`and ${omitted} more`] : []), "Nothing was stored."].join("\n") : detail;
}

async function upload(
  api: AdminClient,
  [method, path, query]: [string, string, Query?],
  file: string,
  { dryRun = false, json }: UploadOptions,
): Promise<void> {
  const init = { method, body: await read(file), headers: { accept: "application/x-ndjson" } };
  const applied = await api
    .request(path, { ...query, dryRun }, init)
    .then(outcome)
    .catch((error: unknown) => {
      throw error instanceof Refused ? new AdminError(byLine(file, error.problem)) : error;
    });
  if (json) printJson(applied);
  else console.log(describeDifference(applied, dryRun));
  const { withoutPassword: ids, skippedColumns = [] } = applied;
  if (skippedColumns.length > 0) console.error(printable(`These columns were skipped: ${skippedColumns.join(", ")}`));
  if (ids)
    console.error(`No password is stored here for ${ids.length} of the users with hasPassword, such as ${ids[0]}.`);
}

export function applyFleet(api: AdminClient, file: string, options: UploadOptions): Promise<void> {
  if (/\.[ct]sv$/i.test(file)) throw new AdminError(`${file} is not a fleet file. For users in CSV, run: mcptt import`);
  return upload(api, ["PUT", "/fleet"], file, options);
}

export function importUsers(api: AdminClient, file: string, options: UploadOptions): Promise<void> {
  return upload(api, ["POST", "/users/import", { encoding: options.encoding }], file, options);
}
