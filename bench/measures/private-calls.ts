import { textOf } from "../load/bodies.ts";
import { sdpFor } from "../load/calls.ts";
import { groupsOf } from "../load/fleet.ts";
import { closedLoop } from "../load/pace.ts";
import { proxiedCycles } from "../load/proxied-calls.ts";
import { peakRate } from "../load/traffic.ts";
import { type Measure, range } from "../measure.ts";
import { countCosts } from "../rig/costs.ts";
import { dialogsWritten, startKamailio } from "../rig/kamailio.ts";
import { MANY_PORTS, startRig } from "../rig/rig.ts";

/** Enough for either side to share its commits. */
const LANES = 400;

export const privateCalls: Measure = {
  name: "private-calls",
  title: "Private call cycles",
  method: `A cycle is a private call with automatic answer and its media anchored, from INVITE to the called radio's BYE,
    with ${LANES} cycles in flight. Kamailio's cycle is INVITE, ACK and BYE from the same generator through a proxy that
    writes each dialog through to the same Postgres, and anchors no media. Each has as many cycles to warm up.`,
  async run(run) {
    const pairs = groupsOf(range(run.size(LANES, 50)).map(() => 2));
    const rig = await startRig(run, pairs, { env: MANY_PORTS });
    await rig.signIn(pairs);
    const count = run.size(6000, 50);
    await peakRate(rig.calls, pairs, count, { privately: true });
    const reportCosts = await countCosts(run, rig);
    const ours = await peakRate(rig.calls, pairs, count, { privately: true });
    run.report("Private calls", ours, "cycles/s");
    await reportCosts(count, "a cycle");

    const peer = await startKamailio(run, rig);
    if (!peer) return;
    const cycle = proxiedCycles(peer, textOf(sdpFor({ audioPort: rig.unreadPort, floorPort: rig.unreadPort })));
    await closedLoop(count, LANES, cycle);
    const theirs = await closedLoop(count, LANES, cycle);
    run.report("Kamailio calls", theirs, "cycles/s");
    run.report("Dialogs that Kamailio wrote", (await dialogsWritten(rig)) / (2 * count), "a cycle");
    run.report("Private calls against Kamailio", ours / theirs, "times");
  },
};
