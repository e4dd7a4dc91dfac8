import type { Location } from "@mcptt/client";
import { Argument, type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_SERVER } from "./server.ts";

const MAX_DURATION_S = 2_000_000;

function seconds(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) > 0 && Number(text) <= MAX_DURATION_S) return Number(text);
  throw new InvalidArgumentError(`Give a number of seconds above 0, and at most ${MAX_DURATION_S}.`);
}

function place(text: string): Location {
  const [, latitude, longitude] = (/^\s*([+-]?\d*\.?\d+)\s*,\s*([+-]?\d*\.?\d+)\s*$/.exec(text) ?? []).map(Number);
  if (latitude !== undefined && longitude !== undefined && Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)
    return { latitude, longitude };
  throw new InvalidArgumentError("Give degrees of latitude (±90) and longitude (±180), such as 51.5007,-0.1246.");
}

const locationOption = (): Option => new Option("--location <lat,lon>", "where you are, in degrees").argParser(place);

/** Runs a command until it ends or is interrupted, and turns a failure into a line and an exit status. */
async function run(command: (interrupted: AbortSignal) => Promise<void>): Promise<void> {
  const interrupt = new AbortController();
  // These stay installed: npm passes a Ctrl-C on, so it arrives twice.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => interrupt.abort());
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => interrupt.abort());
  try {
    await command(interrupt.signal);
  } catch (error) {
    if (interrupt.signal.aborted && error === interrupt.signal.reason) return;
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  }
}

function withRadioOptions(command: Command): Command {
  return command
    .requiredOption("--user <public-id>", "the public user identity, such as sip:engine-1@mcptt.test")
    .addOption(new Option("--password <password>", "the user's password").env("MCPTT_PASSWORD").makeOptionMandatory())
    .option("--sip <host:port>", "the server's SIP address", DEFAULT_SERVER.sip)
    .option("--http <url>", "the server's HTTP address", DEFAULT_SERVER.http)
    .option("--tcp", "use SIP over TCP");
}

const GROUP_ONLY = ["chat", "broadcast", "imminentPeril"];
const RECORD = ["--record <file>", "write what is heard to an .awb file, or with ffmpeg to a .wav file"] as const;
const PRE_ESTABLISHED = [
  "--pre-established",
  "set media up in advance, and make and take calls on that session",
] as const;

export function addRadioCommands(program: Command): void {
  withRadioOptions(program.command("call"))
    .description("call a group or a user, and speak")
    .argument("<uri...>", "the group, such as sip:fire@mcptt.test, or the user; of several users, the first to answer")
    .addOption(new Option("--private", "the URI is a user's MCPTT ID").conflicts(GROUP_ONLY))
    .addOption(
      new Option("--alias", "the URI is a functional alias: ring its holders").conflicts([...GROUP_ONLY, "answer"]),
    )
    .addOption(
      new Option("--answer <mode>", "how the user's radio is to answer (default: as it is set)").choices([
        "auto",
        "manual",
        "forced",
      ]),
    )
    .addOption(
      new Option("--encrypt", "only you and the user can hear the call; it fails if that cannot be").conflicts([
        ...GROUP_ONLY,
        "anonymous",
      ]),
    )
    .option("--full-duplex", "call a user without floor control")
    .addOption(
      new Option("--ambient <side>", "ambient listening: hear the user (remote), or be heard by the user (local)")
        .choices(["remote", "local"])
        .conflicts([...GROUP_ONLY, "alias", "answer", "fullDuplex", "emergency", "anonymous", "location"]),
    )
    .option("--chat", "the group is a chat group")
    .addOption(new Option("--broadcast", "only you talk, and the call ends with that").conflicts("chat"))
    .option("--emergency", "make an emergency call; a group stays in emergency until that is cancelled")
    .addOption(
      new Option("--imminent-peril", "put the group in imminent peril, until that is cancelled").conflicts("emergency"),
    )
    .option("--anonymous", "do not tell the others who you are")
    .addOption(locationOption())
    .option(...RECORD)
    .option(...PRE_ESTABLISHED)
    .option("--play <file>", "say this .awb file, or with ffmpeg this WAV file (default: a radio check)")
    .option("--duration <seconds>", "hang up after this time (default: after speaking)", seconds)
    .action((uris, options) => run(async (signal) => (await import("./call.ts")).call(uris, options, signal)));

  withRadioOptions(program.command("listen"))
    .description("affiliate to groups, answer their calls and private calls, and show who is talking")
    .argument("[group...]", "such as sip:fire@mcptt.test")
    .option("--microphone <file>", "what an ambient listener hears, as an .awb or WAV file (default: silence)")
    .option("--chat", "join those of the groups that are chat groups")
    .option(...RECORD)
    .option(...PRE_ESTABLISHED)
    .option("--duration <seconds>", "log off after this time (default: on Ctrl-C)", seconds)
    .action((groups, options) => run(async (signal) => (await import("./listen.ts")).listen(groups, options, signal)));

  withRadioOptions(program.command("alert"))
    .description("raise an emergency alert in a group, or cancel one")
    .argument("<group>", "such as sip:fire@mcptt.test")
    .addOption(locationOption().conflicts("cancel"))
    .option("--cancel", "cancel your alert")
    .addOption(new Option("--cancel-for <mcptt-id>", "cancel that user's alert").conflicts(["cancel", "location"]))
    .action((group, options) => run(async (signal) => (await import("./priority.ts")).alert(group, options, signal)));

  withRadioOptions(program.command("cancel"))
    .description("cancel a group's emergency")
    .argument("<group>", "such as sip:fire@mcptt.test")
    .option("--imminent-peril", "cancel its imminent peril instead")
    .action((group, options) => run(async (signal) => (await import("./priority.ts")).cancel(group, options, signal)));

  withRadioOptions(program.command("affiliate"))
    .description("affiliate to groups until Ctrl-C, or change another user's affiliations")
    .argument("<group...>", "such as sip:fire@mcptt.test")
    .addOption(new Option("--for <mcptt-id>", "change this user's affiliations, and end").conflicts("ask"))
    .option("--ask <mcptt-id>", "ask this user to make the change, and end")
    .option("--leave", "with --for or --ask: deaffiliate from the groups")
    .option("--accept-requests", "make the changes that other users ask for")
    .option("--duration <seconds>", "log off after this time (default: on Ctrl-C)", seconds)
    .action((groups, options) =>
      run(async (signal) => (await import("./affiliation.ts")).affiliate(groups, options, signal)),
    );

  withRadioOptions(program.command("alias"))
    .description("hold functional aliases until Ctrl-C")
    .argument("<alias...>", "such as sip:duty-officer@mcptt.test")
    .option("--take-over", "if an alias has all its holders, take the place of the longest-standing")
    .option("--duration <seconds>", "log off after this time (default: on Ctrl-C)", seconds)
    .action((aliases, options) =>
      run(async (signal) => (await import("./affiliation.ts")).alias(aliases, options, signal)),
    );

  withRadioOptions(program.command("watch"))
    .description("follow a group's members and call, an alias's holders or a user's affiliations")
    .addArgument(new Argument("<kind>").choices(["group", "alias", "user"]))
    .argument("<uri>", "such as sip:fire@mcptt.test")
    .option("--once", "print the present state, and end")
    .option("--duration <seconds>", "log off after this time (default: on Ctrl-C)", seconds)
    .action((kind, uri, options) =>
      run(async (signal) => (await import("./affiliation.ts")).watch(kind, uri, options, signal)),
    );

  withRadioOptions(program.command("radio-check"))
    .description("call a group as one user, and fail unless a second user hears every frame")
    .argument("<group>", "a prearranged group that is kept for this")
    .requiredOption("--with <public-id>", "the user who listens, with the same password")
    .action((group, options) =>
      run(async (signal) => (await import("./radio-check.ts")).radioCheck(group, options, signal)),
    );

  program
    .command("demo")
    .description("play a short exchange between radios of the demo fleet")
    .option("--sip <host:port>", `the server's SIP address (default: ${DEFAULT_SERVER.sip}, else a throw-away cluster)`)
    .option("--http <url>", `the server's HTTP address (default: ${DEFAULT_SERVER.http})`)
    .action((options) => run(async (signal) => (await import("./demo.ts")).demo(options, signal)));
}
