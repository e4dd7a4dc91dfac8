import { callGroup } from "./group-call.ts";
import { callUsers, type PrivateFlags } from "./private-call.ts";

/** What commander's conflicts cannot say: those that depend on the number of URIs. */
function checkFlags(uris: string[], flags: PrivateFlags): void {
  if (uris.length === 1) return;
  if (flags.alias || flags.ambient) throw new Error(`--${flags.alias ? "alias" : "ambient"} takes one URI`);
  if (flags.answer) throw new Error("Several URIs make a first-to-answer call, which always rings: leave out --answer");
  if (flags.chat || flags.broadcast || flags.imminentPeril) throw new Error("A group call takes one URI");
}

/** `mcptt call`, to a group unless the URIs or flags say that it is to users. */
export async function call(uris: string[], flags: PrivateFlags, signal: AbortSignal): Promise<void> {
  checkFlags(uris, flags);
  if (uris.length === 1 && !flags.private && !flags.alias && !flags.ambient) {
    if (flags.answer || flags.fullDuplex) throw new Error("--answer and --full-duplex need --private");
    if (flags.encrypt) throw new Error("--encrypt needs --private: a group call cannot be encrypted");
    return callGroup(uris[0] ?? "", flags, signal);
  }
  return callUsers(uris, flags, signal);
}
