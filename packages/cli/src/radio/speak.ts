import { setTimeout as sleep } from "node:timers/promises";
import type { AmrFrame, Call, Location } from "@mcptt/client";
import { nameOf, type RadioFlags, say, spokenTime, untilStopped } from "./on-air.ts";
import { builtInClip, readSpeech } from "./speech-file.ts";

/** The call begins with its first answer. This pause, a radio's talk-permit tone, lets the other members in. */
const TALK_PERMIT_MS = 250;

export interface CallFlags extends RadioFlags {
  play?: string;
  chat?: boolean;
  broadcast?: boolean;
  emergency?: boolean;
  imminentPeril?: boolean;
  anonymous?: boolean;
  location?: Location;
}

async function speak(call: Call, frames: AmrFrame[]): Promise<void> {
  await call.requestFloor();
  await sleep(TALK_PERMIT_MS);
  const sent = await call.send(frames);
  say(`${nameOf(call)}: said ${spokenTime(sent)}${sent < frames.length ? ` of ${spokenTime(frames.length)}` : ""}`);
  await call.releaseFloor();
}

export const speechOf = ({ play }: CallFlags): AmrFrame[] =>
  play === undefined ? builtInClip("radio-check") : readSpeech(play);

/** Speaks, and stays for the duration if one was given. */
export async function speakIn(
  call: Call,
  frames: AmrFrame[],
  { duration }: CallFlags,
  signal: AbortSignal,
): Promise<void> {
  const stopped = untilStopped(signal, duration, call.ended);
  await Promise.race([speak(call, frames), stopped]);
  if (duration !== undefined) await stopped;
}
