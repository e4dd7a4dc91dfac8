import { onAir, type RadioFlags, say, untilStopped } from "./on-air.ts";

export function listen(groups: string[], flags: RadioFlags, signal: AbortSignal): Promise<void> {
  return onAir(flags, groups, signal, () => {
    say("listening; Ctrl-C logs off");
    return untilStopped(signal, flags.duration);
  });
}
