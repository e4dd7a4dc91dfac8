import { header } from "@mcptt/sip";
import { vi } from "vitest";
import { createLog, Link, Outbox, partitionOf, Router, sipOf, wireSubject } from "../../src/index.ts";
import { Host } from "../../src/streams/host.ts";
import { CLIENT_LISTENER, TALLY_SERVICE, type TallyEvent, tally, tallyRequest } from "../tally.ts";
import { FaultyNetwork, FaultyStore, type Sabotage, seededRandom } from "./world.ts";

const STREAMS = ["a", "b", "c"];
const STEP = 100;
const STORM_STEPS = 150;
/** Long enough for the journal to empty. */
const CALM_STEPS = 900;

/**
 * Three hosts under virtual time. Hosts crash, and partitions are taken from owners that are never told, which is
 * worse than any freeze. Returns the names of the invariants that broke, and what was stored.
 */
export async function simulate(seed: number, sabotage?: Sabotage) {
  vi.useFakeTimers({ now: Date.UTC(2030, 0, 1) });
  const weather = { random: seededRandom(seed), stormy: true };
  const pick = <Item>(items: Item[]) => items[Math.floor(weather.random() * items.length)];
  const network = new FaultyNetwork(weather);
  const store = new FaultyStore(weather, sabotage);
  const stored = (stream: string): TallyEvent[] =>
    (store.events.get(`tally/${stream}`) ?? []).map(({ data }) => tally.codec.decode(data).event as TallyEvent);
  const idsOf = (stream: string, kind: TallyEvent["$case"]) =>
    stored(stream).flatMap(({ $case, id }) => ($case === kind ? id : []));
  const broken = new Set<string>();

  const shared = {
    service: TALLY_SERVICE,
    aggregates: [tally],
    store,
    log: createLog("", "silent"),
    leaseIsFresh: () => true,
  };
  const startReplica = () => {
    const bus = network.connect();
    return {
      bus,
      host: new Host({ ...shared, link: new Link(bus), router: new Router({ MCPTT_DOMAIN: "mcptt.test" }) }),
    };
  };
  const replicas = [startReplica(), startReplica(), startReplica()];
  const partitions = [...new Set([...STREAMS, "copy"].map((stream) => partitionOf(`tally/${stream}`)))];
  const assign = (partition: number) => void pick(replicas).host.open([store.claim(partition)]);

  const link = new Link(network.connect());
  const outbox = new Outbox(link);
  const sent = new Map(STREAMS.map((stream) => [stream, [] as string[]]));
  const answers = new Map<string, string | undefined>();
  link.listen(wireSubject(CLIENT_LISTENER), (envelope, acknowledge) => {
    const response = sipOf(envelope)?.message;
    if (!response) return;
    const { callId } = response;
    if (!idsOf(callId[0], "taken").includes(callId)) broken.add("commit, then send");
    if ((answers.get(callId) ?? header(response, "count")) !== header(response, "count")) broken.add("same answer");
    answers.set(callId, header(response, "count"));
    acknowledge();
  });

  for (let step = 0; step < STORM_STEPS + CALM_STEPS; step++) {
    weather.stormy = step < STORM_STEPS;
    if (weather.stormy) {
      const stream = pick(STREAMS);
      sent.get(stream)?.push(`${stream}${step}`);
      outbox.post(tallyRequest(stream, `${stream}${step}`, pick([1, 2000, 30_000])));
      if (weather.random() < 0.1) assign(pick(partitions));
      if (weather.random() < 0.03) {
        const [crashed] = replicas.splice(pick([0, 1, 2]), 1, startReplica());
        crashed.bus.cut();
        crashed.host.stop();
      }
    }
    const owned = replicas.flatMap(({ host }) => host.leases.filter((lease) => store.holds(lease)));
    for (const partition of partitions) if (!owned.some((lease) => lease.partition === partition)) assign(partition);
    await vi.advanceTimersByTimeAsync(STEP);
  }
  vi.clearAllTimers();
  vi.useRealTimers();

  for (const events of store.events.values()) {
    if (events.some(({ version }, index) => version !== index + 1)) broken.add("one writer");
  }
  for (const [stream, ids] of sent) {
    const copied = idsOf("copy", "copied").filter((id) => id[0] === stream);
    for (const seen of [idsOf(stream, "taken"), copied]) {
      if (new Set(seen).size < seen.length) broken.add("effect once");
      if (ids.some((id) => !seen.includes(id) || !answers.has(id))) broken.add("at least once");
      if (String(seen) !== String(ids)) broken.add("in order");
    }
    if (String(idsOf(stream, "rang").sort()) !== String(ids.toSorted())) broken.add("timers fire once");
  }
  // The entry that records the last settlements may still be there.
  if (store.journalSize > partitions.length * 3) broken.add("bounded journal");
  return { broken: [...broken], history: [...STREAMS, "copy"].map(stored) };
}
