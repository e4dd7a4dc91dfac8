import { RefusedError } from "@mcptt/client";
import { onAir } from "./on-air.ts";
import { type CallFlags, speakIn, speechOf } from "./speak.ts";

function explained(error: unknown, group: string): unknown {
  if (!(error instanceof RefusedError) || error.status !== 480 || error.warning) return error;
  const hint = `Nobody else is affiliated to ${group}, or nobody answered. Run "mcptt listen ${group}" as another user first.`;
  return new Error(`${error.message}\n${hint}`);
}

export async function callGroup(group: string, flags: CallFlags, signal: AbortSignal): Promise<void> {
  const frames = speechOf(flags);
  const { chat, broadcast, anonymous, location } = flags;
  const priority = flags.emergency ? "emergency" : flags.imminentPeril ? "imminent-peril" : undefined;
  // A priority call affiliates its caller, and so need not wait for that.
  await onAir(flags, priority ? [] : [group], signal, async (radio) => {
    const call = await radio
      .call(group, { chat, broadcast, anonymous, location, priority, signal })
      .catch((error) => Promise.reject(explained(error, group)));
    await speakIn(call, frames, flags, signal);
  });
}
