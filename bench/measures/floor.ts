import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { groupsOf } from "../load/fleet.ts";
import { FLOOR_REQUEST, Talker } from "../load/talker.ts";
import { LOOPBACK, openUdp } from "../load/udp.ts";
import { type Measure, median, percentile } from "../measure.ts";
import { bareUdp } from "../rig/bare.ts";
import { MANY_PORTS, readyRig } from "../rig/rig.ts";

/** Long enough for the media process to have told every member, and to be idle again. */
const PAUSE = 8;

export const floor: Measure = {
  name: "floor",
  title: "Floor Request to Floor Granted",
  method: `One member of an established call takes and releases the floor. Each round also sends the same datagram to a
    bare Node echo process, after the same pause. The first half of the rounds warms up.`,
  async run(run) {
    const groups = groupsOf([run.size(500, 20)]);
    const rig = await readyRig(run, groups, { env: { ...MANY_PORTS, MCPTT_MEDIA_FLOOR_RATE: "10000" } });
    const [talker, echoPort, socket] = await Promise.all([Talker.open(run), bareUdp(run, "echo"), openUdp()]);
    run.defer(() => socket.close());
    const portsOf = (user: number): Talker["ports"] | undefined => (user === 0 ? talker.ports : undefined);
    for (const group of groups) talker.aim(await rig.calls.start(group, { portsOf }).establish());
    await sleep(run.size(1500, 200));

    const rounds = run.size(150, 10);
    const grants: number[] = [];
    const echoes: number[] = [];
    for (let round = 0; round < 2 * rounds; round++) {
      await sleep(PAUSE);
      const echoed = once(socket, "message");
      const sentAt = performance.now();
      socket.send(FLOOR_REQUEST, echoPort, LOOPBACK);
      await echoed;
      echoes.push(performance.now() - sentAt);
      await sleep(PAUSE);
      grants.push(await talker.request());
      await talker.release();
    }
    for (const samples of [grants, echoes]) samples.splice(0, rounds);
    run.report(`Granted among ${groups[0]?.members.length} members, p50`, median(grants), "ms");
    run.report("Granted, p99", percentile(grants, 99), "ms");
    run.report("Bare echo, p50", median(echoes), "ms");
    run.report("Granted against the echo, p50", median(grants) / median(echoes), "times");
  },
};
