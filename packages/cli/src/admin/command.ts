import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_SERVER } from "../radio/server.ts";
import { AdminClient, AdminError, type Connection } from "./client.ts";

export interface AdminOptions extends Connection {
  json?: boolean;
}

/** A subcommand that uses the admin API. Its action calls `withClient`. */
export function adminCommand(parent: Command, name: string): Command {
  return parent
    .command(name)
    .option("--http <url>", "the server's HTTP address", DEFAULT_SERVER.http)
    .addOption(new Option("--token <token>", "an API token (default: the data dir's)").env("MCPTT_ADMIN_TOKEN"))
    .option("--data-dir <dir>", "the data dir of `mcptt up`, for its admin token", ".data")
    .option("--json", "print JSON");
}

export function positive(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number above 0.");
}

/** Turns a failure into a message and an exit status. */
export async function withClient(options: AdminOptions, work: (client: AdminClient) => Promise<void>): Promise<void> {
  // A reader such as `head` may leave early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  try {
    await work(new AdminClient(options));
  } catch (error) {
    if (!(error instanceof AdminError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}
