import { Batch } from "@mcptt/proto/bus";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { batched, Link, Outbox, partitionOf, partitionSubject, signalEnvelope } from "../src/index.ts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** A sender and a bystander, on a bus whose streams acknowledge each envelope after `waitFor` its address. */
function network(waitFor: (to: string) => number) {
  const subscribers = [];
  const copies = new Map();
  const reconnected = [];
  const bus = {
    onReconnect: (listener) => reconnected.push(listener),
    subscribe: (subject, receive) => subscribers.push({ subject, receive }),
    publish(subject, data) {
      for (const one of subscribers) if (one.subject === subject) one.receive(data);
      if (!subject.startsWith("service.")) return;
      const { replyTo, envelopes } = Batch.decode(data);
      for (const { id, to } of envelopes) {
        copies.set(id, (copies.get(id) ?? 0) + 1);
        setTimeout(
          () => bus.publish(replyTo, Batch.encode(Batch.create({ acknowledged: [id] })).finish()),
          waitFor(to),
        );
      }
    },
  };
  const outbox = new Outbox(new Link(bus));
  return {
    bus,
    copies,
    reconnect() {
      for (const listener of reconnected) listener();
    },
    bystander: new Link(bus),
    /** An envelope every 10 ms, to each of `streams` in turn. */
    send(milliseconds: number, streams = 20) {
      for (let index = 0; index < milliseconds / 10; index++) {
        const signal = { $case: "clientUnbound", value: { clientId: "", binding: "" } };
        outbox.post(signalEnvelope("other/user/a", `service/user/${index % streams}`, signal));
        vi.advanceTimersByTime(10);
      }
    },
  };
}

test("a standing queue is known to every process, holds repeats back, and is forgotten when it has gone", () => {
  let wait = 900;
  const { send, bystander, copies } = network(() => wait);
  send(2000);
  expect(bystander.delay.milliseconds).toBeCloseTo(900, -1);
  expect(Math.max(...copies.values())).toBeGreaterThan(1);
  send(1000);
  copies.clear();
  send(2000);
  expect(Math.max(...copies.values())).toBe(1);
  wait = 1;
  send(2100);
  expect(bystander.delay.milliseconds).toBe(0);
});

test.each([
  ["one slow stream among others", (to) => (to.endsWith("/0") ? 900 : 1), 20],
  ["one slow stream alone", () => 900, 1],
  ["a service that is down", () => 1e6, 20],
])("%s is no overload", (_, waitFor, streams) => {
  const { send, bystander } = network(waitFor);
  send(3000, streams);
  expect(bystander.delay.milliseconds).toBe(0);
});

test("what waited through an outage of the bus is sent at once, and is no overload", () => {
  let wait = 1e6;
  const { send, bystander, reconnect, copies } = network(() => wait);
  send(5000);
  wait = 1;
  copies.clear();
  reconnect();
  vi.advanceTimersByTime(1);
  expect(copies.size).toBe(500);
  for (let step = 0; step < 20; step++) {
    send(100);
    expect(bystander.delay.milliseconds).toBe(0);
  }
});

test("a listener that is back on the bus says so, and is sent at once what it missed", () => {
  const { send, copies, bus } = network(() => 1e6);
  let reconnect: () => void;
  const owner = new Link({ ...bus, onReconnect: (listener) => (reconnect = listener) });
  owner.listen(partitionSubject("service", partitionOf("user/0")), () => {});
  vi.advanceTimersByTime(1);
  send(10, 1);
  reconnect();
  vi.advanceTimersByTime(5);
  expect([...copies.values()]).toEqual([2]);
});

test("questions that come during a call share the next, and a call that hangs delays them only briefly", async () => {
  const calls = [];
  const ask = batched((questions: number[]) => {
    calls.push(questions);
    return questions[0] === 1 ? new Promise(() => {}) : Promise.resolve(questions);
  });
  const answers = [];
  for (const question of [1, 2, 3]) {
    ask(question).then((answer) => answers.push(answer));
    await vi.advanceTimersByTimeAsync(2);
  }
  expect(calls).toEqual([[1]]);
  await vi.advanceTimersByTimeAsync(20);
  expect([calls, answers]).toEqual([
    [[1], [2, 3]],
    [2, 3],
  ]);
});
