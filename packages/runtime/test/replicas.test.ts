import { IdentityServiceService } from "@mcptt/proto/directory";
import { MediaServiceService } from "@mcptt/proto/media";
import { afterEach, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { fakeNames } from "../../../tests/support/fake-names.mjs";
import { MediaNodes, RpcClient, RpcServer } from "../src/index.ts";

const { getTokenKeys } = IdentityServiceService;
let listed: string[];
let lookups = 0;

beforeAll(() =>
  fakeNames((name) => {
    if (name !== "headless") return undefined;
    lookups++;
    return listed;
  }),
);
afterEach(() => vi.useRealTimers());

async function replica(host: string, wantedPort = 0) {
  const stops = [];
  const service = { settings: { MCPTT_GRPC_LISTEN: { host, port: wantedPort } }, onStop: (task) => stops.push(task) };
  const port = await new RpcServer(service)
    .unary(getTokenKeys, () => ({ issuer: host, jwks: "" }))
    .unary(MediaServiceService.reserve, () => ({ reserved: [{ ports: [], refusal: "" }] }))
    .stream(MediaServiceService.watch, (_, send) => {
      send({ incarnation: host, legs: 0, draining: false });
      return () => {};
    })
    .listen();
  const stop = () => stops.pop()?.();
  onTestFinished(stop);
  return { host, port, stop };
}

/** Two pods: one port, two addresses. */
async function pods() {
  const a = await replica("127.0.3.1");
  return { a, b: await replica("127.0.3.2", a.port), headless: [{ host: "headless", port: a.port }] };
}

function asking(...args: ConstructorParameters<typeof RpcClient>) {
  const client = new RpcClient(...args);
  onTestFinished(() => client.close());
  return async () => (await client.call(getTokenKeys, {}, 20_000)).issuer;
}

const answerers = async (ask) => [...new Set(await Promise.all([ask(), ask(), ask(), ask()]))].sort();

test("a sticky client keeps to one replica, and moves when that one has gone", async () => {
  const { a, b } = await pods();
  const ask = asking([a, b], undefined, { sticky: true });
  const first = await ask();
  for (let count = 0; count < 20; count++) expect(await ask()).toBe(first);
  const [gone, left] = first === a.host ? [a, b] : [b, a];
  await gone.stop();
  expect(await ask()).toBe(left.host);
});

test("calls spread over a name's replicas as they come and go, and outlast a failure of DNS", async () => {
  const { a, b, headless } = await pods();
  listed = [a.host];
  const ask = asking(headless, undefined);
  expect(await answerers(ask)).toEqual([a.host]);
  listed = [a.host, b.host];
  await expect.poll(() => answerers(ask)).toEqual([a.host, b.host]);
  listed = [b.host];
  await expect.poll(() => answerers(ask)).toEqual([b.host]);
  listed = [];
  const before = lookups;
  await expect.poll(() => lookups).toBeGreaterThan(before);
  expect(await answerers(ask)).toEqual([b.host]);
});

test("a name that does not resolve yet is waited for", async () => {
  const { a, headless } = await pods();
  listed = [];
  const before = lookups;
  const answer = asking(headless, undefined)();
  await expect.poll(() => lookups).toBeGreaterThan(before);
  listed = [a.host];
  expect(await answer).toBe(a.host);
});

test("each media process behind a name is addressed on its own, listed or not, until it is gone and unwanted", async () => {
  const { a, b, headless } = await pods();
  const [nodeA, nodeB] = [a, b].map(({ host, port }) => `${host}:${port}`);
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  listed = [a.host];
  const media = new MediaNodes(headless, undefined);
  onTestFinished(() => media.close());
  const taking = () => media.takingCalls().map(({ address }) => address);
  await vi.waitUntil(() => taking().length > 0, 20_000);
  expect((await media.reserve("s", [])).node).toBe(nodeA);

  await vi.waitUntil(() => media.get(nodeB).takesCalls, 20_000);
  expect(taking()).toEqual([nodeA]);
  listed = [b.host];
  await vi.waitUntil(() => taking().join() === nodeB, 20_000);

  const unlisted = Object.assign(media.get(nodeA), { wantedAt: 0 });
  vi.advanceTimersByTime(10_000);
  expect(media.knows(nodeA)).toBe(true);
  await a.stop();
  await vi.waitUntil(() => !unlisted.takesCalls, 20_000);
  vi.advanceTimersByTime(10_000);
  expect([media.knows(nodeA), media.knows(nodeB)]).toEqual([false, true]);
});
