import { startOtlpReceiver } from "../../tests/support/otlp.ts";
import { groupsOf } from "../load/fleet.ts";
import { peakRate } from "../load/traffic.ts";
import { type Measure, range } from "../measure.ts";
import { cpuOfCluster } from "../rig/costs.ts";
import { LANES, type Rig, startRig } from "../rig/rig.ts";

const TURNS = 10;
const MEDIA_PORTS = ["33000-41999", "42000-50999", "51000-59999"];

export const telemetry: Measure = {
  name: "telemetry",
  title: "The cost of telemetry",
  method: `A cluster's CPU for a private call cycle at its peak rate, with no receiver, and with traces and metrics
    going to an OTLP receiver at the default intervals. After a warm-up the three clusters take ${TURNS} turns each, so
    that a change in the machine's speed meets them alike. What one does between its turns counts too.`,
  async run(run) {
    const receiver = await startOtlpReceiver();
    run.defer(receiver.stop);
    const exporting = { OTEL_EXPORTER_OTLP_ENDPOINT: receiver.env.OTEL_EXPORTER_OTLP_ENDPOINT };
    const pairs = groupsOf(range(LANES).map(() => 2));
    const perTurn = run.size(500, LANES);
    const call = (rig: Rig, count: number): Promise<number> => peakRate(rig.calls, pairs, count, { privately: true });

    const rigs: Rig[] = [];
    for (const [index, env] of [{}, exporting, { ...exporting, OTEL_TRACES_SAMPLER: "always_on" }].entries()) {
      const rig = await startRig(run, pairs, { env: { ...env, MCPTT_MEDIA_PORTS: MEDIA_PORTS[index] as string } });
      await rig.signIn(pairs);
      await call(rig, 4 * perTurn);
      rigs.push(rig);
    }
    const before = rigs.map(cpuOfCluster);
    for (const _ of range(TURNS)) for (const rig of rigs) await call(rig, perTurn);
    const [off = 0, sampled = 0, all = 0] = rigs.map((rig, index) => cpuOfCluster(rig) - (before[index] ?? 0));

    run.report("No receiver", off / (TURNS * perTurn), "ms");
    run.report("Default sampling against no receiver", sampled / off, "times");
    run.report("Every call traced against no receiver", all / off, "times");
  },
};
