import { startOtlpReceiver } from "../../tests/support/otlp.ts";
import { groupsOf } from "../load/fleet.ts";
import { peakRate } from "../load/traffic.ts";
import { type Measure, type Run, range, sum } from "../measure.ts";
import { cpuOf } from "../rig/costs.ts";
import { LANES, MANY_PORTS, startRig } from "../rig/rig.ts";

/** Milliseconds of the cluster's CPU for one cycle. */
async function cpuPerCycle(run: Run, env: Record<string, string>): Promise<number> {
  const pairs = groupsOf(range(LANES).map(() => 2));
  const count = run.size(1000, 50);
  const deferred: (() => unknown)[] = [];
  const stop = async (): Promise<void> => {
    for (const task of deferred.splice(0).reverse()) await task();
  };
  run.defer(stop);
  const rig = await startRig({ defer: (task) => deferred.push(task) }, pairs, { env: { ...MANY_PORTS, ...env } });
  await rig.signIn(pairs);
  await peakRate(rig.calls, pairs, count, { privately: true });
  const cpu = (): number => sum(rig.cluster.processes().map(({ pid }) => cpuOf(pid)));
  const before = cpu();
  await peakRate(rig.calls, pairs, count, { privately: true });
  const spent = cpu() - before;
  await stop();
  return spent / count;
}

export const telemetry: Measure = {
  name: "telemetry",
  title: "The cost of telemetry",
  method: `The cluster's CPU for a private call cycle at its peak rate, with no receiver, and with traces and metrics
    going to an OTLP receiver at the default intervals. Each cluster has as many cycles to warm up.`,
  async run(run) {
    const receiver = await startOtlpReceiver();
    run.defer(receiver.stop);
    const { OTEL_EXPORTER_OTLP_ENDPOINT } = receiver.env;
    const off = await cpuPerCycle(run, {});
    const sampled = await cpuPerCycle(run, { OTEL_EXPORTER_OTLP_ENDPOINT });
    const all = await cpuPerCycle(run, { OTEL_EXPORTER_OTLP_ENDPOINT, OTEL_TRACES_SAMPLER: "always_on" });
    run.report("No receiver", off, "ms");
    run.report("Default sampling against no receiver", sampled / off, "times");
    run.report("Every call traced against no receiver", all / off, "times");
  },
};
