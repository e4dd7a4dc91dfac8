import {
  connectBus,
  createLog,
  type Database,
  Feed,
  hostStreams,
  Link,
  Outbox,
  openDatabase,
  PostgresStore,
  parseSettings,
  partitionOf,
  renumberRestoredRows,
  type Service,
  StreamReader,
  sipOf,
  streamMigrations,
  wireSubject,
} from "@mcptt/runtime";
import { header, type SipMessage } from "@mcptt/sip";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { CLIENT_LISTENER, TALLY_SERVICE, tally, tallyRequest } from "../../packages/runtime/test/tally.ts";
import { type Infrastructure, startInfrastructure } from "../support/infrastructure.ts";

const DAY = 86_400_000;
let infrastructure: Infrastructure;
let client: Awaited<ReturnType<typeof connect>>;
let outbox: Outbox;
const responses = new Map<string, SipMessage[]>();
const replicas: Awaited<ReturnType<typeof connect>>[] = [];

async function connect() {
  const stops: (() => unknown)[] = [];
  const status = new Map<string, () => unknown>();
  const service: Service = {
    name: TALLY_SERVICE,
    settings: parseSettings({}, { DATABASE_URL: infrastructure.databaseUrl, NATS_URL: infrastructure.natsUrl }),
    log: createLog(TALLY_SERVICE, "silent"),
    onDrain() {},
    onStop: (task) => stops.unshift(task),
    readyWhen() {},
    status: (name, read) => status.set(name, read),
  };
  const database: Database = await openDatabase(service, streamMigrations);
  return {
    service,
    database,
    link: new Link(await connectBus(service)),
    partitions: () => (status.get("streams")?.() as { partitions: number } | undefined)?.partitions,
    async stop() {
      for (const task of stops.splice(0)) await task();
    },
  };
}

async function startReplica() {
  const replica = await connect();
  replicas.push(replica);
  await hostStreams(replica.service, replica.database, replica.link, [tally]);
  return replica;
}

async function ask(stream: string, id: string, { ringAfter = 40 * DAY, method = "MESSAGE" } = {}) {
  const seen = responses.get(id)?.length ?? 0;
  outbox.post(tallyRequest(stream, id, ringAfter, method));
  await expect.poll(() => responses.get(id)?.length ?? 0).toBeGreaterThan(seen);
  await expect.poll(() => outbox.has(id)).toBe(false);
  return responses.get(id)?.[seen] as SipMessage;
}

const query = async (text: string, ...values: unknown[]) => (await client.database.pool.query(text, values)).rows;
const typesIn = async (stream: string) =>
  (await query("SELECT type FROM events WHERE stream = $1 ORDER BY version", `tally/${stream}`)).map(
    ({ type }) => type,
  );

beforeAll(async () => {
  infrastructure = await startInfrastructure();
  // Several at once, as replicas start: their migrations must not collide.
  const [first, ...others] = await Promise.all([connect(), connect(), connect()]);
  for (const other of others) await other.stop();
  client = first;
  outbox = new Outbox(client.link);
  client.link.listen(wireSubject(CLIENT_LISTENER), (envelope, acknowledge) => {
    const response = sipOf(envelope)?.message as SipMessage;
    responses.set(response.callId, [...(responses.get(response.callId) ?? []), response]);
    acknowledge();
  });
});
afterEach(() => Promise.all(replicas.splice(0).map((replica) => replica.stop())));
afterAll(async () => {
  await client?.stop();
  await infrastructure?.stop();
});

test("the next owner answers a repeated request as before, without deciding again", async () => {
  const first = await startReplica();
  const answer = await ask("repeat", "r1");
  await first.stop();
  await startReplica();
  expect(await ask("repeat", "r1")).toEqual(answer);
  expect(await typesIn("repeat")).toEqual(["taken"]);
});

test("a timer that was set by one owner fires at the next, and one beyond setTimeout's range does not", async () => {
  const first = await startReplica();
  await ask("timer", "far");
  await ask("timer", "near", { ringAfter: 1000 });
  await first.stop();
  await startReplica();
  await expect.poll(() => typesIn("timer")).toEqual(["taken", "taken", "rang"]);
});

test("a decider that throws is answered 500, records nothing and blocks nothing", async () => {
  await startReplica();
  expect((await ask("poison", "p1", { method: "THROW" })).status).toBe(500);
  expect(header(await ask("poison", "p2"), "count")).toBe("1");
  expect(await query("SELECT status FROM refusals WHERE call_id = 'p1'")).toEqual([{ status: 500 }]);
});

test("text that Postgres cannot store fails nobody's commit", async () => {
  await startReplica();
  expect((await ask("nul", "a\0b", { method: "THROW" })).status).toBe(500);
  outbox.post(tallyRequest("no\0stream", "n1", 1));
  await expect.poll(() => outbox.has("n1")).toBe(false);
  expect((await ask("nul", "n2")).status).toBe(200);
});

test("replicas share the partitions, and one that leaves hands its share over", async () => {
  const [first, second] = [await startReplica(), await startReplica()];
  await expect.poll(() => [first.partitions(), second.partitions()]).toEqual([32, 32]);
  await first.stop();
  await expect.poll(second.partitions).toBe(64);
});

test("a commit under an old epoch writes nothing, and a taken version fails the whole commit", async () => {
  const store = new PostgresStore(client.database);
  const partition = partitionOf("tally/fenced");
  const [{ epoch }] = await query(
    "UPDATE partitions SET epoch = epoch + 1 WHERE id = $1 RETURNING epoch::int",
    partition,
  );
  const data = tally.codec.encode({ event: { $case: "taken", id: "f" } }).finish();
  const events = [{ stream: "tally/fenced", version: 1, type: "taken", data }];
  const nothing = new Uint8Array();
  const write = {
    partition,
    epoch,
    position: 1e9,
    journal: nothing,
    envelopes: nothing,
    events,
    streams: [],
    refusals: [],
  };
  expect(await store.commit([{ ...write, epoch: epoch - 1 }])).toEqual([]);
  expect(await typesIn("fenced")).toEqual([]);
  expect(await store.commit([write])).toEqual([partition]);
  await expect(store.commit([{ ...write, position: 1e9 + 1 }])).rejects.toThrow("events_pkey");
});

test("a stream opens whole from its snapshot after retention has deleted its old events", async () => {
  const first = await startReplica();
  await Promise.all(Array.from({ length: 120 }, (_, index) => ask("long", `l${index}`)));
  await first.stop();
  const store = new PostgresStore(client.database);
  await store.expire(new Date(Date.now() + DAY));
  expect(await typesIn("long")).toHaveLength(20);
  expect((await new StreamReader(store, tally).read("long")).alarms.size).toBe(120);
  await startReplica();
  expect(header(await ask("long", "last"), "count")).toBe("121");
});

describe("the feed", () => {
  const INSERT = "INSERT INTO events (stream, version, type, data) VALUES ($1, $2, $3, convert_to($4, 'UTF8'))";
  const rowOf = (name: string, type = "shown") => [`fed/${name[0]}`, name.slice(1), type, name];

  /** Each call gives the events that have come since the last, read in pages of two. */
  async function reader() {
    const publication = { type: { ...tally, kind: "fed" }, events: ["shown"], restate: () => [] };
    const [whole, paged] = [1000, 2].map((rows) => new Feed(client.database, [publication], 1, rows));
    let cursor: Parameters<Feed["read"]>[0];
    async function read(feed = paged): Promise<string[]> {
      const page = await feed.read(cursor);
      cursor = page.lost ? undefined : (page.cursor ?? cursor);
      const names = page.lost ? ["lost"] : page.events.map(({ data }) => String(data));
      return page.more ? [...names, ...(await read(feed))] : names;
    }
    await read(whole);
    return Object.assign(read, { afresh: () => read(whole), jump: (next: number) => (cursor = { next, open: [] }) });
  }

  test("skips no commit that ends after later ones, waits for none, and gives each wanted event once", async () => {
    const read = await reader();
    const [slow, undone] = await Promise.all([client.database.connect(), client.database.connect()]);
    onTestFinished(() => Promise.all([slow.end(), undone.end()]).then());
    for (const [connection, name] of [
      [slow, "a1"],
      [undone, "z1"],
    ] as const) {
      await connection.query("BEGIN");
      await connection.query(INSERT, rowOf(name));
    }
    for (const name of ["b1", "b2", "b3", "b5", "b6"]) await query(INSERT, ...rowOf(name));
    await query(INSERT, ...rowOf("b7", "hidden"));
    expect(await read()).toEqual(["b1", "b2", "b3", "b5", "b6"]);
    expect(await read()).toEqual([]);
    await Promise.all([slow.query("COMMIT"), undone.query("ROLLBACK")]);
    await query(INSERT, ...rowOf("a2"));
    expect([await read(), await read()]).toEqual([["a1", "a2"], []]);
  });

  test("keeps its order after a restore into a younger server, and disowns the old one's cursors", async () => {
    const read = await reader();
    await query(INSERT, ...rowOf("c1"));
    await query("UPDATE events SET xid = xid + 1e9");
    read.jump(2e9);
    await renumberRestoredRows(client.database);
    await query(INSERT, ...rowOf("c2"));
    expect(await read()).toEqual(["lost"]);
    expect((await read.afresh()).filter((name) => name.startsWith("c"))).toEqual(["c1", "c2"]);
  });
});
