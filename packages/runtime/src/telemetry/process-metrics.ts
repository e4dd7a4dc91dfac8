import { counter, gauge, histogram } from "./metrics.ts";

const PULSE = 100;

/** What every service reports of its process. */
export function measureProcess(isReady: () => boolean): void {
  gauge({ name: "mcptt.ready", help: "1 while /readyz answers 200." }).follow(() => Number(isReady()));
  gauge({ name: "mcptt.process.start_time", unit: "s", help: "When the process started, in Unix time." }).follow(
    () => Math.round(performance.timeOrigin) / 1000,
  );
  gauge({ name: "mcptt.process.memory", unit: "By", help: "Resident memory." }).follow(process.memoryUsage.rss);
  counter({ name: "mcptt.process.cpu", unit: "s", help: "User and system CPU time." }).follow(() => {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  });

  const lateness = histogram({ name: "mcptt.event_loop.delay", help: "How late a timer of 100 ms fires." }).of();
  let firedAt = performance.now();
  setInterval(() => {
    const now = performance.now();
    lateness.observe(Math.max(0, now - firedAt - PULSE) / 1000);
    firedAt = now;
  }, PULSE).unref();
}
