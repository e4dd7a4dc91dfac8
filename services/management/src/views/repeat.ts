import type { Service } from "@mcptt/runtime";

/**
 * Runs `work` now, and `pause` milliseconds after each time, until the service stops. Of failures in a row it logs the
 * first. `work` returns `undefined` to sit a turn out.
 */
export function repeat(service: Service, what: string, pause: number, work: () => Promise<void> | undefined): void {
  let timer: NodeJS.Timeout | undefined;
  let [stopped, failing] = [false, false];
  async function run(): Promise<void> {
    try {
      await work()?.then(() => {
        if (failing) service.log.info(`can ${what} again`);
        failing = false;
      });
    } catch (err) {
      if (!failing && !stopped) service.log.warn({ err }, `cannot ${what}`);
      failing = true;
    }
    if (!stopped) timer = setTimeout(run, pause);
  }
  void run();
  service.onStop(() => {
    stopped = true;
    clearTimeout(timer);
  });
}
