import { counter, gauge, histogram } from "../telemetry/metrics.ts";

export const commitTime = histogram({ name: "mcptt.commit.duration", help: "One group commit to Postgres." });
export const commitFailures = counter({
  name: "mcptt.commit.failures",
  help: "Commits that Postgres did not confirm.",
});
export const inputFailures = counter({
  name: "mcptt.input.failures",
  help: "Inputs that ended in an internal error or for want of another service.",
  labels: ["cause"],
});
export const refusalCount = counter({
  name: "mcptt.refusals",
  help: "Requests that a procedure refused.",
  labels: ["status", "warning", "step"],
});
export const queueDepth = gauge({ name: "mcptt.queue.depth", help: "Messages that wait.", labels: ["queue"] });

export function measureHost(counts: () => Record<string, number>): void {
  const count = (name: string) => (): number => counts()[name] ?? 0;
  gauge({ name: "mcptt.partitions.owned", help: "Partitions that this replica serves." }).follow(count("partitions"));
  gauge({ name: "mcptt.streams.loaded", help: "Streams in memory." }).follow(count("streams"));
  queueDepth.follow(count("backlog"), "inputs");
  queueDepth.follow(count("unsettled"), "outbox");
  // A counter that first appears at 1 shows no increase.
  commitFailures.of();
  for (const cause of ["error", "unavailable"]) inputFailures.of(cause);
}
