import { parseUri } from "@mcptt/sip";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { dnsServer } from "../../../tests/support/dns.ts";
import { Locator } from "../src/outbound/locator.ts";

const dns = await dnsServer();
afterAll(() => dns.close());
const srv = (target, port, priority = 0, weight = 0) => ({ target, port, priority, weight });
dns.records
  .set("A one.test", ["127.0.0.21"])
  .set("A two.test", ["127.0.0.22"])
  .set("A site.test", ["127.0.0.23"])
  .set("A closed.test", ["127.0.0.24"])
  .set("SRV _sip._udp.site.test", [srv("two.test", 2, 20), srv("one.test", 1, 10), srv("gone.test", 9, 5)])
  .set("SRV _sip._tcp.site.test", [srv("one.test", 3)])
  .set("SRV _sips._tcp.site.test", [srv("two.test", 4)])
  .set("SRV _sip._udp.closed.test", [srv(".", 0)])
  .set("SRV _sip._udp.weighed.test", [srv("one.test", 1, 0, 90), srv("two.test", 2, 0, 10)]);

const locate = async (uri, callId = "call", locator = new Locator([dns.address])) =>
  (await locator.locate(parseUri(uri), callId)).map((remote) => Object.values(remote).join(" "));

test.each([
  ["sip:a@site.test", ["udp 127.0.0.21 1", "udp 127.0.0.22 2", "tcp 127.0.0.21 3"]],
  ["sip:site.test;transport=TCP", ["tcp 127.0.0.21 3"]],
  ["sips:site.test", ["tls 127.0.0.22 4 site.test"]],
  ["sip:site.test:7", ["udp 127.0.0.23 7"]],
  ["sip:one.test", ["udp 127.0.0.21 5060"]],
  ["sip:one.test;transport=tls", ["tls 127.0.0.21 5061 one.test"]],
  ["sip:127.0.0.25", ["udp 127.0.0.25 5060"]],
])("RFC 3263 4: %s", async (uri, expected) => expect(await locate(uri)).toEqual(expected));

test.each(["sip:closed.test", "sip:nowhere.test", "sip:one.test;transport=sctp", "tel:112"])("%s gets 503", (uri) =>
  expect(locate(uri)).rejects.toMatchObject({ status: 503 }),
);

test("RFC 2782: calls are shared out by weight, and each keeps its server", async () => {
  const locator = new Locator([dns.address]);
  const firsts = () =>
    Promise.all(Array.from({ length: 500 }, async (_, n) => (await locate("sip:weighed.test", `${n}`, locator))[0]));
  const chosen = await firsts();
  expect(chosen.filter((one) => one === "udp 127.0.0.21 1").length / 500).toBeCloseTo(0.9, 1);
  expect(await firsts()).toEqual(chosen);
});

test("an old answer serves while DNS has none, and gives way to a new one", async () => {
  const locator = new Locator([dns.address]);
  const now = performance.now.bind(performance);
  dns.records.set("A moving.test", ["127.0.0.26"]);
  await locate("sip:moving.test:1", "", locator);
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + 31_000);
  onTestFinished(() => clock.mockRestore());
  dns.records.delete("A moving.test");
  expect(await locate("sip:moving.test:1", "", locator)).toEqual(["udp 127.0.0.26 1"]);
  dns.records.set("A moving.test", ["127.0.0.27"]);
  await expect.poll(() => locate("sip:moving.test:1", "", locator)).toEqual(["udp 127.0.0.27 1"]);
});
