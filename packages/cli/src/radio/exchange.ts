import { setTimeout as sleep } from "node:timers/promises";
import { type AmrFrame, type Call, Radio, writeAwb } from "@mcptt/client";
import { say, spokenTime } from "./on-air.ts";
import type { Server } from "./server.ts";
import { builtInClip } from "./speech-file.ts";

const DOMAIN = "mcptt.test";
const GROUP = `sip:fire@${DOMAIN}`;
const PATIENCE_MS = 10_000;

interface Crew {
  name: string;
  radio: Radio;
  call?: Call;
  heard: AmrFrame[];
}

/** Dispatch calls the fire group and an engine replies. It fails unless every radio hears every frame. */
export async function playExchange({ sip, http }: Server, signal: AbortSignal): Promise<void> {
  const start = performance.now();
  const crews: Crew[] = [];
  const tell = (name: string, news: string): void =>
    say(`${((performance.now() - start) / 1000).toFixed(2).padStart(6)} s  ${name.padEnd(9)} ${news}`);

  async function until(what: string, condition: () => boolean): Promise<void> {
    for (const giveUpAt = Date.now() + PATIENCE_MS; !condition(); await sleep(10)) {
      signal.throwIfAborted();
      if (Date.now() > giveUpAt) throw new Error(`The demo gave up waiting for ${what}`);
    }
  }

  async function signIn(name: string): Promise<Crew> {
    const radio = await Radio.signIn({ user: `sip:${name}@${DOMAIN}`, password: "demo", sip, http, signal });
    const crew: Crew = { name, radio, heard: [] };
    crews.push(crew);
    radio.on("call", (call) => {
      crew.call = call;
      if (call.caller !== radio.id) tell(name, `answers the call from ${call.caller}`);
      call.on("granted", () => tell(name, "has the floor"));
      call.on("frame", (frame) => crew.heard.push(frame));
    });
    await radio.affiliate(GROUP);
    tell(name, `signed in and affiliated to ${GROUP}`);
    return crew;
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
    const dispatch = await signIn("dispatch");
    const engine = await signIn("engine-1");
    await signIn("ladder-1");
    tell(dispatch.name, `calls ${GROUP}`);
    await dispatch.radio.call(GROUP, { signal });
    await speak(dispatch, "All units, fire at Mill Lane.", builtInClip("dispatch"));
    await speak(engine, "Engine one, responding.", builtInClip("engine"));
    for (const { name, radio } of crews) {
      await radio.signOut();
      tell(name, "logged off");
    }
  } finally {
    await Promise.allSettled(crews.map(({ radio }) => radio.signOut()));
  }
}
