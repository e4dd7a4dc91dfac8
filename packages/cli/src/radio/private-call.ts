import { type PrivateCall, type Radio, RefusedError } from "@mcptt/client";
import { type CallFlags, callGroup, speakIn, speechOf } from "./call.ts";
import { onAir, say, untilStopped } from "./on-air.ts";

interface PrivateFlags extends CallFlags {
  private?: boolean;
  alias?: boolean;
  ambient?: "remote" | "local";
  answer?: "auto" | "manual" | "forced";
  fullDuplex?: boolean;
  encrypt?: boolean;
}

/** What commander's conflicts cannot say: those that depend on the number of URIs. */
function checkFlags(uris: string[], flags: PrivateFlags): void {
  if (uris.length === 1) return;
  if (flags.alias || flags.ambient) throw new Error(`--${flags.alias ? "alias" : "ambient"} takes one URI`);
  if (flags.answer) throw new Error("Several URIs make a first-to-answer call, which always rings: leave out --answer");
  if (flags.chat || flags.broadcast || flags.imminentPeril) throw new Error("A group call takes one URI");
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

/** `mcptt call`, to a group unless the URIs or flags say that it is to users. */
export async function call(uris: string[], flags: PrivateFlags, signal: AbortSignal): Promise<void> {
  checkFlags(uris, flags);
  if (uris.length === 1 && !flags.private && !flags.alias && !flags.ambient) {
    if (flags.answer || flags.fullDuplex) throw new Error("--answer and --full-duplex need --private");
    if (flags.encrypt) throw new Error("--encrypt needs --private: a group call cannot be encrypted");
    return callGroup(uris[0] ?? "", flags, signal);
  }
  const frames = speechOf(flags);
  await onAir(flags, [], signal, async (radio) => {
    const call = await dial(radio, uris, flags, signal).catch((error) => Promise.reject(explained(error, uris)));
    if (call.ambient === "listening") await untilStopped(signal, flags.duration, call.ended);
    else await speakIn(call, frames, flags, signal);
  });
}
