import { setTimeout as sleep } from "node:timers/promises";
import { Radio } from "@mcptt/client";
import { type Cluster, startCluster } from "../../tests/support/cluster.ts";
import { fleetFile, type Group, groupsOf, PASSWORD, publicId } from "../load/fleet.ts";
import { signal, within } from "../load/pace.ts";
import { type Measure, median, type Run } from "../measure.ts";

const FRAME = { type: 8, good: true, data: Buffer.alloc(60) };

/** Signs a group of two in. Each use of the result is one call, and gives the milliseconds to its first speech. */
async function pairOn(
  run: Run,
  { sip, http }: Cluster,
  group: Group,
  onSession: boolean,
): Promise<() => Promise<number>> {
  const signIn = async (user: number): Promise<Radio> => {
    const radio = await Radio.signIn({ user: publicId(user), password: PASSWORD, sip, http });
    run.defer(() => radio.close());
    if (onSession) await radio.preEstablish();
    await radio.affiliate(group.id);
    return radio;
  };
  const [caller, called] = (await Promise.all(group.members.map(signIn))) as [Radio, Radio];
  return async () => {
    const [heard, ended] = [signal<number>(), signal<unknown>()];
    called.once("call", (call) =>
      call.once("frame", () => heard.resolve(performance.now())).once("ended", ended.resolve),
    );
    const pressedAt = performance.now();
    const call = await caller.call(group.id);
    await call.talk([FRAME]);
    const heardAt = await within("the first frame", heard);
    await call.hangUp();
    await within("the end of the call", ended);
    return heardAt - pressedAt;
  };
}

export const firstSpeech: Measure = {
  name: "first-speech",
  title: "Time to first speech",
  method: `From the caller's button until the other member of a group of two has the first frame, with the client library
    at both ends. Calls on demand and on pre-established sessions take turns. Medians, after as many calls to warm up.
    Loopback has no radio link, so this shows what a session costs the server and not the radio signalling that it saves.`,
  async run(run) {
    const groups = groupsOf([2, 2]);
    const cluster = await startCluster({ fleet: fleetFile(groups) });
    run.defer(() => cluster.stop());
    const pairs = await Promise.all(groups.map((group, index) => pairOn(run, cluster, group, index === 1)));
    const rounds = run.size(50, 5);
    const samples = pairs.map((): number[] => []);
    for (let round = 0; round < 2 * rounds; round++) {
      for (const [index, callOnce] of pairs.entries()) {
        samples[index]?.push(await callOnce());
        // The last messages of one call must not count against the next.
        await sleep(30);
      }
    }
    const [onDemand = 0, onSession = 0] = samples.map((times) => median(times.slice(rounds)));
    run.report("On demand", onDemand, "ms");
    run.report("On pre-established sessions", onSession, "ms");
    run.report("On sessions against on demand", onSession / onDemand, "times");
  },
};
