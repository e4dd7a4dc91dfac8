import { Leg, type Ports as LegPorts, SessionUpdate, SyncResult } from "@mcptt/proto/media";
import { parseSettings } from "@mcptt/runtime";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { Ports } from "../../../packages/cli/src/up/ports.ts";
import { POOLED_MS, QUARANTINE_MS } from "../src/ports/port-pool.ts";
import { Sessions } from "../src/sessions/sessions.ts";
import { mediaShape } from "../src/settings.ts";

const {
  SYNC_RESULT_APPLIED: APPLIED,
  SYNC_RESULT_NEEDS_WHOLE: NEEDS_WHOLE,
  SYNC_RESULT_PORTS_TAKEN: TAKEN,
} = SyncResult;
const claims = new Ports({});
let low = 0;
beforeAll(async () => {
  low = Number.parseInt(await claims.range("media"), 10);
});
afterAll(() => claims.release());

/** Real sockets, on a clock that the test passes in. No leg joins, so nothing is sent. */
function sessionsWithRoomFor(legs: number, report = (_session, _settings, _event) => {}) {
  const settings = parseSettings(mediaShape, { MCPTT_MEDIA_PORTS: `${low}-${low + 4 * legs - 1}` });
  const sessions = new Sessions(settings, report, { warn() {} });
  const sync = (update: Partial<SessionUpdate>, now = 0) =>
    sessions.sync(SessionUpdate.create({ session: "s", ...update }), now);
  onTestFinished(() => {
    sync({ version: 1e9, close: true });
    for (const now of [1e9, 2e9]) sessions.sweep(now);
    expect([sessions.size, sessions.pool.openSockets]).toEqual([0, 0]);
  });
  return { sessions, sync };
}

const names = (count: number) => Array.from({ length: count }, (_, index) => String(index));
const legsOn = (ports: LegPorts[]) => ports.map((each, index) => Leg.create({ id: String(index), ports: each }));
const slot = (index: number) => ({ host: "127.0.0.1", audio: low + 4 * index, floor: low + 4 * index + 2 });

test("each leg has two even ports of its own, and the same ones when asked again", () => {
  const { sessions } = sessionsWithRoomFor(250);
  const ports = sessions.reserve("s", names(250), 0);
  const numbers = ports.flatMap(({ audio, floor }) => [audio, floor]);
  expect(new Set(numbers.filter((port) => port % 2 === 0 && port >= low && port < low + 1000)).size).toBe(500);
  expect(sessions.reserve("s", ["7", "3", "7"], 0)).toEqual([ports[7], ports[3], ports[7]]);
});

test("ports that a neighbour has are skipped, and a request that cannot be met reserves nothing", () => {
  const [neighbour, { sessions }] = [sessionsWithRoomFor(10).sessions, sessionsWithRoomFor(10)];
  const theirs = neighbour.reserve("s", names(6), 0);
  expect(() => sessions.reserve("s", names(5), 0)).toThrow(/No free ports for 5 more legs/);
  expect([sessions.size, sessions.pool.openSockets]).toEqual([0, 0]);
  expect(new Set([...theirs, ...sessions.reserve("s", names(4), 0)].map(({ audio }) => audio)).size).toBe(10);
});

test("a freed port is reused only after its quarantine, and closed if nobody wants it", () => {
  const { sessions, sync } = sessionsWithRoomFor(2);
  const ports = sessions.reserve("s", names(2), 0);
  sync({ version: 1, close: true });
  expect(() => sessions.reserve("t", ["x"], QUARANTINE_MS - 1)).toThrow(/No free ports/);
  expect(sessions.reserve("t", ["x"], QUARANTINE_MS)).toEqual([ports[0]]);
  sessions.sweep(POOLED_MS);
  expect(sessions.pool.openSockets).toBe(2);
});

test("a reservation that no update names outlives a whole update, but not 64*T1", () => {
  const { sessions, sync } = sessionsWithRoomFor(2);
  sync({ version: 1, legs: legsOn(sessions.reserve("s", names(2), 0).slice(0, 1)) });
  sessions.sweep(31_999);
  expect(sessions.pool.pairsInUse).toBe(2);
  sessions.sweep(32_000);
  expect(sessions.pool.pairsInUse).toBe(1);
});

test("updates apply by version", () => {
  const { sessions, sync } = sessionsWithRoomFor(3);
  const legs = legsOn([0, 1, 2].map(slot));
  const after = (update: Partial<SessionUpdate>) => [sync(update), sessions.pool.pairsInUse];
  expect(after({ version: 2, baseVersion: 1, legs })).toEqual([NEEDS_WHOLE, 0]);
  expect(after({ version: 2, legs })).toEqual([APPLIED, 3]);
  expect(after({ version: 2, legs: [] })).toEqual([APPLIED, 3]);
  expect(after({ version: 1, close: true })).toEqual([APPLIED, 3]);
  expect(after({ version: 4, baseVersion: 3, removedLegs: ["0"] })).toEqual([NEEDS_WHOLE, 3]);
  expect(after({ version: 4, baseVersion: 2, removedLegs: ["0", "0", "unknown"] })).toEqual([APPLIED, 2]);
  expect(after({ version: 5, legs: [legs[0], legs[0]] })).toEqual([APPLIED, 1]);
});

test("a late update cannot reopen a closed session for 64*T1", () => {
  const { sessions, sync } = sessionsWithRoomFor(1);
  const late = { version: 4, legs: legsOn([slot(0)]) };
  sync({ version: 5, baseVersion: 4, close: true });
  sessions.sweep(31_999);
  expect([sync(late), sessions.size]).toEqual([APPLIED, 0]);
  sessions.sweep(32_000);
  expect([sync(late), sessions.size]).toEqual([APPLIED, 1]);
});

test.for([
  ["another session's ports", () => slot(1)],
  ["ports outside the range", () => slot(3)],
  ["another host", () => ({ ...slot(2), host: "127.0.0.2" })],
  ["an audio port that is not one", () => ({ ...slot(0), audio: low + 2, floor: low + 4 })],
] as const)("an update that names %s changes nothing", ([, ports]) => {
  const { sessions, sync } = sessionsWithRoomFor(3);
  sync({ session: "other", version: 1, legs: legsOn([slot(1)]) });
  expect(sync({ version: 1, legs: legsOn([slot(0), ports()]) })).toBe(TAKEN);
  expect([sessions.size, sessions.pool.openSockets]).toEqual([1, 2]);
  sync({ session: "other", version: 2, close: true });
});

test("a fresh process gives new legs ports far from those that are being reclaimed", () => {
  const { sessions, sync } = sessionsWithRoomFor(100);
  sync({ version: 1, legs: legsOn([slot(10)]) });
  expect(sessions.reserve("new", ["x"], 0)).toEqual([slot(60)]);
});

test("a session that nobody has joined reports itself every T4, in case its closing was lost", () => {
  const reports: string[] = [];
  const { sessions, sync } = sessionsWithRoomFor(1, (session, _, { kind }) => reports.push(`${session} ${kind}`));
  sync({ version: 1, legs: legsOn([slot(0)]) });
  for (const now of [0, 29_000, 30_000, 31_000, 60_000]) sessions.sweep(now);
  expect(reports).toEqual(["s inactive", "s inactive"]);
});
