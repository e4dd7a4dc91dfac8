import { Writable } from "node:stream";
import { WatchResponse } from "@mcptt/proto/directory";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { LiveFeed } from "../src/history/live-feed.ts";
import { toJson } from "../src/views/storage.ts";

beforeEach(() => void vi.useFakeTimers({ toFake: ["Date"] }));
afterEach(() => void vi.useRealTimers());

const RESET = "event: reset\ndata: {}\n\n";

/** A feed over views in which nothing happens, with one listener that has had its first reset. */
async function listening({ reads = true } = {}) {
  const database = { up: true };
  const feed = new LiveFeed(async (text) => {
    if (!database.up) throw new Error("Postgres is away");
    return (text.includes("max(position)") ? [{ position: "0" }] : []) as never;
  });
  const frames: string[] = [];
  const listener = new Writable({
    write(chunk, _encoding, done) {
      frames.push(String(chunk));
      if (reads) done();
    },
  });
  feed.add(listener);
  async function after(milliseconds: number, ...changes: string[][]) {
    vi.advanceTimersByTime(milliseconds);
    for (const users of changes) feed.noteFleetChange(WatchResponse.create({ users }));
    await feed.tick();
    return frames.splice(0);
  }
  expect(await after(0)).toEqual([RESET]);
  return { after, listener, database };
}

const many = (count: number) => Array.from({ length: count }, (_, n) => `sip:${String(n).padStart(200, "0")}@x`);

test("changes within a tick come as one event, and silence brings a heartbeat", async () => {
  const { after } = await listening();
  expect(await after(200, ["a"], ["b", "a"])).toEqual([
    'event: fleet\ndata: {"users":["a","b"],"groups":[],"aliases":[]}\n\n',
  ]);
  expect([await after(200), await after(15_000)]).toEqual([[], [":\n\n"]]);
});

test("too much at once is a reset, at most one a second", async () => {
  const { after } = await listening();
  expect([await after(1000, many(2001)), await after(200, many(2001)), await after(800)]).toEqual([
    [RESET],
    [],
    [RESET],
  ]);
});

test("what an outage of Postgres hid is made up for by a reset", async () => {
  const { after, database } = await listening();
  database.up = false;
  await expect(after(200, ["a"])).rejects.toThrow();
  database.up = true;
  expect(await after(1000)).toEqual([RESET]);
});

test("a listener that does not read is cut off at 4 MiB", async () => {
  const { after, listener } = await listening({ reads: false });
  for (let tick = 0; tick < 10; tick++) await after(200, many(2000));
  expect(listener.destroyed).toBe(false);
  for (let tick = 0; tick < 2; tick++) await after(200, many(2000));
  expect(listener.destroyed).toBe(true);
});

test("a NUL, which would stop the views, is not stored; text that only looks like one is", () => {
  expect(JSON.parse(toJson(["a\0b", "\\u0000", "\\\0"]))).toEqual(["a\ufffdb", "\\u0000", "\\\ufffd"]);
});
