import type { Service } from "@mcptt/runtime";

/** Runs `work` now, and `pause` milliseconds after each time, until the service stops. Logs the first of its failures. */
export function repeat(service: Service, what: string, pause: number, work: () => Promise<void>): void {
  let timer: NodeJS.Timeout | undefined;
  let [stopped, failing] = [false, false];
  async function run(): Promise<void> {
    try {
      await work();
      if (failing) service.log.info(`can ${what} again`);
      failing = false;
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
