import { createSocket } from "node:dgram";
import { expect, onTestFinished, test, vi } from "vitest";
import { Endpoint } from "../src/index.ts";
import { ReadDelay } from "../src/transport/read-delay.ts";

test("a probe gives the wait, a lost one says that the kernel drops, and an old reading lapses", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const probes = [];
  const delay = new ReadDelay((probe) => probes.push(probe));
  for (let count = 0; count < 3 * 128; count++) delay.onDatagram();
  vi.advanceTimersByTime(70);
  delay.onProbe(probes[0]);
  expect(delay.milliseconds).toBe(70);
  delay.onProbe(probes[2]);
  expect(delay.milliseconds).toBe(Infinity);
  vi.advanceTimersByTime(250);
  expect(delay.milliseconds).toBe(0);
});

test("a busy endpoint measures its own socket", async () => {
  const endpoint = await Endpoint.listen({ host: "127.0.0.1", port: 0, onRequest() {}, onError: expect.unreachable });
  const socket = createSocket("udp4");
  onTestFinished(() => Promise.all([endpoint.close(), socket.close()]));
  expect(endpoint.readDelay).toBe(0);
  await vi.waitUntil(
    () => {
      for (let count = 0; count < 64; count++) socket.send("\r\n", endpoint.local.port, "127.0.0.1");
      return endpoint.readDelay > 0;
    },
    { timeout: 20_000, interval: 5 },
  );
});
