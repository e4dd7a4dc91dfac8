import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { groupsOf } from "../load/fleet.ts";
import { peakRate } from "../load/traffic.ts";
import { LOOPBACK } from "../load/udp.ts";
import { type Measure, median, range } from "../measure.ts";
import { LANES, MANY_PORTS, type Rig, startRig } from "../rig/rig.ts";

const ROUNDS = 5;

export const tracing: Measure = {
  name: "tracing",
  title: "The cost of tracing",
  method: `Private call cycles in two clusters that take turns, ${ROUNDS} times after a warm-up. One sends traces, at the
    default sampling, and metrics to an OTLP receiver that discards them.`,
  async run(run) {
    let traceBytes = 0;
    const receiver = createServer((request, response) => {
      request.on("end", () => response.end());
      request.on("data", ({ length }: Buffer) => {
        if (request.url === "/v1/traces") traceBytes += length;
      });
    });
    await once(receiver.listen(0, LOOPBACK), "listening");
    run.defer(() => receiver.close());
    const endpoint = `http://${LOOPBACK}:${(receiver.address() as AddressInfo).port}`;

    const pairs = groupsOf(range(LANES).map(() => 2));
    const plain = await startRig(run, pairs, { env: MANY_PORTS });
    const traced = await startRig(run, pairs, { env: { ...MANY_PORTS, OTEL_EXPORTER_OTLP_ENDPOINT: endpoint } });
    const rate = ({ calls }: Rig, count: number): Promise<number> => peakRate(calls, pairs, count, { privately: true });
    for (const rig of [plain, traced]) {
      await rig.signIn(pairs);
      await rate(rig, run.size(3000, 50));
    }
    const count = run.size(1000, 50);
    const rounds: { without: number; with: number }[] = [];
    for (const _ of range(ROUNDS)) rounds.push({ without: await rate(plain, count), with: await rate(traced, count) });
    run.report("Without", median(rounds.map((round) => round.without)), "cycles/s");
    run.report("With", median(rounds.map((round) => round.with)), "cycles/s");
    run.report(
      "Cost, the median of the rounds",
      median(rounds.map((round) => 100 * (1 - round.with / round.without))),
      "%",
    );
    run.report("Traces received", traceBytes / 1000, "kB");
  },
};
