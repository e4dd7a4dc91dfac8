import { DOMAIN, groupsOf } from "../load/fleet.ts";
import { closedLoop } from "../load/pace.ts";
import type { Peer } from "../load/peer.ts";
import { type PresenceCycle, presenceCycles } from "../load/presence.ts";
import { type Measure, range } from "../measure.ts";
import { countCosts } from "../rig/costs.ts";
import { startKamailio } from "../rig/kamailio.ts";
import { LANES, startRig } from "../rig/rig.ts";

const GROUP_SIZE = 50;
const IN_FLIGHT = 400;

/** RFC 3856 and RFC 3903, with nothing of MCPTT. */
function plainCycle(peer: Peer): PresenceCycle {
  const user = `sip:${peer.newId()}@${DOMAIN}`;
  const headers = `Event: presence\r\nExpires: 3600\r\nContact: <sip:watcher@${peer.address}>\r\n`;
  const outcome = "<basic>open</basic>";
  const body = `<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="${user}"><tuple id="radio"><status>${outcome}</status></tuple></presence>`;
  return {
    subscribe: peer.begin("SUBSCRIBE", user, user, { headers: `${headers}Accept: application/pidf+xml\r\n` }),
    publish: peer.begin("PUBLISH", user, user, { headers: `${headers}Content-Type: application/pidf+xml\r\n`, body }),
    outcome,
  };
}

export const affiliation: Measure = {
  name: "affiliation",
  title: "Affiliation cycles",
  method: `A cycle is a new user's SUBSCRIBE, its NOTIFY, a PUBLISH, and the NOTIFY that says "affiliated", in groups of
    ${GROUP_SIZE}, with ${IN_FLIGHT} cycles in flight. Kamailio's cycle is the same four steps of plain presence, from
    the same generator, written through to the same Postgres; its rate is the better of those with ${LANES} and
    ${IN_FLIGHT} in flight. Each has as many cycles to warm up.`,
  async run(run) {
    const half = run.size(80, 1);
    const count = half * GROUP_SIZE;
    const groups = groupsOf(range(2 * half).map(() => GROUP_SIZE));
    const rig = await startRig(run, groups);
    run.report("Sign-ins before it: a token and its PUBLISH", await rig.signIn(groups), "users/s");
    await rig.affiliate(groups.slice(0, half), IN_FLIGHT);
    const reportCosts = await countCosts(run, rig);
    const ours = await rig.affiliate(groups.slice(half), IN_FLIGHT);
    run.report("Affiliation", ours, "cycles/s");
    await reportCosts(count, "a cycle");

    const peer = await startKamailio(run, rig);
    if (!peer) return;
    const cycle = presenceCycles(peer);
    const rateWith = (lanes: number): Promise<number> => closedLoop(count, lanes, () => cycle(plainCycle(peer)));
    await rateWith(LANES);
    const theirs = Math.max(await rateWith(LANES), await rateWith(IN_FLIGHT));
    run.report("Kamailio presence", theirs, "cycles/s");
    run.report("Affiliation against Kamailio", ours / theirs, "times");
  },
};
