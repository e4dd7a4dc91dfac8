import { type Call, PrivateCall, Radio } from "@mcptt/client";
import { AMR_FRAME_MS } from "@mcptt/mcptt";
import { showPriorities } from "./banners.ts";
import { Recording } from "./recording.ts";
import type { Server } from "./server.ts";

export interface RadioFlags extends Server {
  user: string;
  password: string;
  tcp?: boolean;
  preEstablished?: boolean;
  record?: string;
  duration?: number;
}

/** Control characters in a name that the server sent must not reach the terminal. */
export const say = (line: string): void => console.log(line.replace(/\p{Cc}/gu, "?"));

export const spokenTime = (frames: number): string => `${((frames * AMR_FRAME_MS) / 1000).toFixed(1)} s`;

/** Resolves at the first of the interrupt, the end of `seconds` and `other`. */
export function untilStopped(
  signal: AbortSignal,
  seconds: number | undefined,
  other?: Promise<unknown>,
): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    signal.addEventListener("abort", () => resolve());
    // The radio's sockets keep the process alive; this timer must not.
    if (seconds !== undefined) setTimeout(resolve, seconds * 1000).unref();
    void other?.then(() => resolve());
  });
}

const ENDINGS = { "hung-up": "hung up", released: "call ended", lost: "call lost", closed: "call dropped" } as const;

/** The group, or the other party. */
export const nameOf = (call: Call): string => (call instanceof PrivateCall ? call.peer : call.group) ?? "someone";

function kindOf(call: Call): string {
  if (call instanceof PrivateCall) return `${call.kind} call`;
  return call.broadcast ? "broadcast" : "call";
}

function narrate(call: Call): void {
  const tell = (news: string): void => say(`${nameOf(call)}: ${news}`);
  if (call instanceof PrivateCall && call.encrypted) tell("encrypted end to end");
  call.on("talker", (id = "someone") => tell(`${id} is talking`));
  let together = false;
  call.on("talkers", (ids) => {
    const names = ids.map((id) => id ?? "someone");
    if (names.length > 1) tell(`talking together: ${names.join(", ")}`);
    else if (together && names.length === 1) tell(`only ${names[0]} is talking`);
    together = names.length > 1;
  });
  call.on("idle", () => tell("floor idle"));
  call.on("granted", () => tell("floor granted"));
  call.on("queued", ({ position }) => tell(`waiting for the floor${position ? `, at position ${position}` : ""}`));
  call.on("revoked", ({ cause }) => tell(`floor revoked (cause ${cause})`));
  call.on("ended", (reason) => {
    const why = call instanceof PrivateCall && call.releaseReason;
    tell(`${ENDINGS[reason]}${why ? ` (${why})` : ""}`);
  });
}

/** Signs in, affiliates and runs `use`. However that ends, it logs off and finishes the recording. */
export async function onAir(
  flags: RadioFlags,
  groups: string[],
  signal: AbortSignal,
  use: (radio: Radio) => Promise<void>,
): Promise<void> {
  const { user, password, sip, http, tcp, record } = flags;
  const recording = record === undefined ? undefined : new Recording(record);
  let radio: Radio | undefined;
  try {
    radio = await Radio.signIn({ user, password, sip, http, transport: tcp ? "tcp" : "udp", signal });
    say(`signed in as ${radio.id}`);
    const { id } = radio;
    radio.on("trouble", (error) => console.error(error instanceof Error ? error.message : error));
    radio.on("affiliations", (now) => say(`affiliated to ${now.join(", ") || "no group"}`));
    showPriorities(radio, say);
    radio.on("call", (call) => {
      say(
        `${nameOf(call)}: ${call.caller === id ? "in the call" : `${kindOf(call)} from ${call.caller ?? "someone"}`}`,
      );
      narrate(call);
      recording?.add(call);
    });
    if (flags.preEstablished) {
      await Promise.race([radio.preEstablish(), untilStopped(signal, undefined)]);
      signal.throwIfAborted();
      say("session pre-established");
    }
    if (groups.length > 0) await Promise.race([radio.affiliate(groups), untilStopped(signal, undefined)]);
    signal.throwIfAborted();
    await use(radio);
    recording?.keepEvenIfSilent();
  } finally {
    radio?.removeAllListeners("affiliations");
    await radio?.signOut().then(
      () => say("logged off"),
      (error: Error) => console.error(error.message),
    );
    const frames = recording?.finish();
    if (frames !== undefined) say(`recorded ${spokenTime(frames)} of speech in ${record}`);
  }
}
