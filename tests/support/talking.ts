import type { Call } from "@mcptt/client";
import { expect } from "vitest";
import { framesOf, GROUP, type TestRadio } from "./radios.ts";

export const reInvites = (radio: TestRadio) => radio.received("INVITE").filter(({ toTag }) => toTag);
export const endings = (...radios: TestRadio[]) =>
  radios.flatMap(({ events }) => events.filter((one) => /^ended/.test(one)));

/** One press of the button, held until `stop`: in a new call to GROUP, unless one is `placed`. */
export async function talking(talker: TestRadio, listener: TestRadio, placed?: Call) {
  const call = placed ?? (await talker.call(GROUP));
  let held = true;
  function* speech() {
    while (held) yield* framesOf(1, 1);
  }
  const talk = call.talk(speech());
  const isHeard = async () => {
    const before = listener.heard.length;
    await expect.poll(() => listener.heard.length).toBeGreaterThan(before + 10);
  };
  await isHeard();
  const stop = () => {
    held = false;
    return talk;
  };
  return { call, isHeard, stop };
}
