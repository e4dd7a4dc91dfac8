import { setTimeout as sleep } from "node:timers/promises";
import { type Call, type Radio, RefusedError } from "@mcptt/client";
import { warnings } from "@mcptt/mcptt";
import { onAir, type RadioFlags, say, untilStopped } from "./on-air.ts";
import { readSpeech } from "./speech-file.ts";

const REJOIN_MS = 1000;

/** Nothing, if it is a prearranged group: its calls come by invitation. */
async function joinChat(radio: Radio, group: string, signal: AbortSignal): Promise<Call | undefined> {
  try {
    return await radio.call(group, { chat: true, implicitFloor: false, signal });
  } catch (error) {
    if (error instanceof RefusedError && error.warning?.code === warnings.groupIsPrearranged.code) return undefined;
    throw error;
  }
}

/** Nobody is invited to a chat call, so a listener who has dropped out must come back by itself. */
async function stayIn(radio: Radio, group: string, first: Call, signal: AbortSignal): Promise<void> {
  for (let call: Call | undefined = first; !signal.aborted; ) {
    await call?.ended;
    await sleep(REJOIN_MS, undefined, { signal }).catch(() => {});
    call = radio.calls.find((other) => other.group === first.group);
    call ??= await joinChat(radio, group, signal).catch(
      (error: Error) => void (signal.aborted || console.error(error.message)),
    );
  }
}

interface ListenFlags extends RadioFlags {
  chat?: boolean;
  microphone?: string;
}

export async function listen(groups: string[], flags: ListenFlags, signal: AbortSignal): Promise<void> {
  const surroundings = flags.microphone === undefined ? undefined : readSpeech(flags.microphone);
  await onAir(flags, groups, signal, async (radio) => {
    radio.on("invitation", (invitation) => invitation.accept().catch((error: Error) => console.error(error.message)));
    // TS 24.379 11.1.6.2.1.2: a radio that is being heard shows nothing, not even a failure.
    if (surroundings) radio.on("microphone", (call) => call.talk(surroundings).catch(() => {}));
    const leaving = new AbortController();
    try {
      for (const group of flags.chat ? groups : []) {
        const call = await joinChat(radio, group, signal);
        if (call) void stayIn(radio, group, call, leaving.signal);
      }
      say("listening; Ctrl-C logs off");
      await untilStopped(signal, flags.duration);
    } finally {
      leaving.abort();
    }
  });
}
