import { setTimeout as delay } from "node:timers/promises";
import { Unavailable } from "@mcptt/runtime";

const RETRY_DELAY = 250;

/** Repeats `attempt` while what it needs is unavailable. At the deadline it throws, even if an attempt still hangs. */
export async function untilDeadline<Result>(deadline: number, attempt: () => Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Unavailable("no answer in time")), deadline - Date.now());
  });
  try {
    for (;;) {
      try {
        return await Promise.race([attempt(), late]);
      } catch (error) {
        if (!(error instanceof Unavailable) || Date.now() + RETRY_DELAY >= deadline) throw error;
        await Promise.race([delay(RETRY_DELAY), late]);
      }
    }
  } finally {
    clearTimeout(timer);
  }
}
