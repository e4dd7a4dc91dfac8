import { setTimeout as sleep } from "node:timers/promises";
import { type AmrFrame, type Call, Radio, writeAwb } from "@mcptt/client";
import { say, spokenTime } from "./on-air.ts";
import type { Server } from "./server.ts";
import { builtInClip } from "./speech-file.ts";

const PATIENCE_MS = 10_000;

export interface Script {
  group: string;
  /** Public identities. The first calls the group. */
  users: string[];
  password: string;
  tcp?: boolean;
  /** One for each of the first users, in turn. */
  lines: { words: string; clip: Parameters<typeof builtInClip>[0] }[];
}

interface Crew {
  name: string;
  radio: Radio;
  call?: Call;
  heard: AmrFrame[];
}

/** Plays a group call. It fails unless every radio hears every frame. */
export async function playExchange({ sip, http }: Server, script: Script, signal: AbortSignal): Promise<void> {
  const { group, password } = script;
  const transport = script.tcp ? "tcp" : "udp";
  const start = performance.now();
  const crews: Crew[] = [];
  const tell = (name: string, news: string): void =>
    say(`${((performance.now() - start) / 1000).toFixed(2).padStart(6)} s  ${name.padEnd(9)} ${news}`);

  async function until(what: string, condition: () => boolean): Promise<void> {
    for (const giveUpAt = Date.now() + PATIENCE_MS; !condition(); await sleep(10)) {
      signal.throwIfAborted();
      if (Date.now() > giveUpAt) throw new Error(`Gave up waiting for ${what}`);
    }
  }

  async function signIn(user: string): Promise<void> {
    const name = user.replace(/^sips?:|@.*/gi, "");
    const radio = await Radio.signIn({ user, password, sip, http, transport, signal });
    const crew: Crew = { name, radio, heard: [] };
    crews.push(crew);
    radio.on("call", (call) => {
      crew.call = call;
      if (call.caller !== radio.id) tell(name, `answers the call from ${call.caller}`);
      call.on("granted", () => tell(name, "has the floor"));
      call.on("frame", (frame) => crew.heard.push(frame));
    });
    await radio.affiliate(group);
    tell(name, `signed in and affiliated to ${group}`);
  }

  async function speak(talker: Crew, words: string, frames: AmrFrame[]): Promise<void> {
    const listeners = crews.filter((crew) => crew !== talker);
    await talker.call?.requestFloor();
    await until("the others to see who has the floor", () =>
      listeners.every(({ call }) => call?.talker === talker.radio.id),
    );
    tell(talker.name, `says "${words}"`);
    await talker.call?.talk(frames);
    for (const { name, heard } of listeners) {
      await until(`${name} to hear all of it`, () => heard.length >= frames.length);
      if (!writeAwb(heard.splice(0)).equals(writeAwb(frames)))
        throw new Error(`${name} heard other speech than was sent`);
      tell(name, `heard ${talker.name}: ${spokenTime(frames.length)}, all ${frames.length} frames`);
    }
  }

  try {
    for (const user of script.users) await signIn(user);
    const caller = crews[0] as Crew;
    tell(caller.name, `calls ${group}`);
    await caller.radio.call(group, { signal });
    for (const [turn, { words, clip }] of script.lines.entries()) {
      await speak(crews[turn] as Crew, words, builtInClip(clip));
    }
    for (const { name, radio } of crews) {
      await radio.signOut();
      tell(name, "logged off");
    }
  } finally {
    await Promise.allSettled(crews.map(({ radio }) => radio.signOut()));
  }
}
