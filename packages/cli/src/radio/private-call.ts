import { type PrivateCall, type Radio, RefusedError } from "@mcptt/client";
import { onAir, say, untilStopped } from "./on-air.ts";
import { type CallFlags, speakIn, speechOf } from "./speak.ts";

export interface PrivateFlags extends CallFlags {
  private?: boolean;
  alias?: boolean;
  ambient?: "remote" | "local";
  answer?: "auto" | "manual" | "forced";
  fullDuplex?: boolean;
  encrypt?: boolean;
}

function dial(radio: Radio, uris: string[], flags: PrivateFlags, signal: AbortSignal): Promise<PrivateCall> {
  const [uri = ""] = uris;
  const { fullDuplex, encrypt, anonymous, location, answer } = flags;
  if (flags.ambient)
    return radio.private[flags.ambient === "remote" ? "listenTo" : "beHeardBy"](uri, { encrypt, signal });
  const priority = flags.emergency ? ("emergency" as const) : undefined;
  const options = { fullDuplex, encrypt, anonymous, location, priority, signal, onRinging: () => say("ringing") };
  if (flags.alias) return radio.private.callAlias(uri, options);
  if (uris.length > 1) return radio.private.firstToAnswer(uris, options);
  return radio.private.call(uri, { ...options, answer: answer === "auto" ? "automatic" : answer });
}

function explained(error: unknown, [uri]: string[]): unknown {
  if (!(error instanceof RefusedError) || error.status !== 404 || error.warning) return error;
  return new Error(`${error.message}\n${uri} is not signed in. Run "mcptt listen" as that user first.`);
}

export async function callUsers(uris: string[], flags: PrivateFlags, signal: AbortSignal): Promise<void> {
  const frames = speechOf(flags);
  await onAir(flags, [], signal, async (radio) => {
    const call = await dial(radio, uris, flags, signal).catch((error) => Promise.reject(explained(error, uris)));
    if (call.ambient === "listening") await untilStopped(signal, flags.duration, call.ended);
    else await speakIn(call, frames, flags, signal);
  });
}
