import type { Location } from "@mcptt/client";
import { onAir, type RadioFlags, say, untilStopped } from "./on-air.ts";

interface AlertFlags extends RadioFlags {
  location?: Location;
  cancel?: boolean;
  cancelFor?: string;
}

async function unlessInterrupted<Result>(request: Promise<Result>, signal: AbortSignal): Promise<Result> {
  await Promise.race([request, untilStopped(signal, undefined)]);
  signal.throwIfAborted();
  return request;
}

export function alert(group: string, flags: AlertFlags, signal: AbortSignal): Promise<void> {
  const { location, cancelFor: user } = flags;
  const cancels = flags.cancel || user !== undefined;
  return onAir(flags, [], signal, async (radio) => {
    const request = cancels ? radio.cancelAlert(group, { user }) : radio.alert(group, { location });
    const { receipt } = await unlessInterrupted(request, signal);
    say(`${group}: alert ${cancels ? "cancelled" : "raised"}; the server sent ${receipt ? "its" : "no"} receipt`);
  });
}

export function cancel(
  group: string,
  flags: RadioFlags & { imminentPeril?: boolean },
  signal: AbortSignal,
): Promise<void> {
  return onAir(flags, [], signal, async (radio) => {
    await unlessInterrupted(radio.cancelPriority(group, flags.imminentPeril ? "imminent-peril" : "emergency"), signal);
    say(`${group}: not in ${flags.imminentPeril ? "imminent peril" : "emergency"} now`);
  });
}
