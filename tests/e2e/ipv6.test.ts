import { networkInterfaces } from "node:os";
import { expect, onTestFinished, test } from "vitest";
import { startCluster } from "../support/cluster.ts";
import { fleetOf, framesOf, GROUP, radiosOn } from "../support/radios.ts";

test("a whole call on ::1, over UDP and TCP", async (context) => {
  const addresses = Object.values(networkInterfaces()).flat();
  context.skip(!addresses.some(({ address }) => address === "::1"), "there is no IPv6 loopback");
  const cluster = await startCluster({ fleet: fleetOf(2), bind: "::1" });
  onTestFinished(() => cluster.stop());
  const radios = radiosOn(() => cluster);
  onTestFinished(radios.signOutAll);

  const [caller, callee] = await Promise.all([radios.signIn(1), radios.signIn(2, { transport: "tcp" })]);
  const call = await caller.call(GROUP);
  const answered = await callee.joined();
  await call.talk(framesOf(1, 5));
  await expect.poll(() => [callee.heard, callee.events.at(-1)]).toEqual([framesOf(1, 5), "idle"]);
  await answered.talk(framesOf(2, 5));
  await expect.poll(() => caller.heard).toEqual(framesOf(2, 5));
  await call.hangUp();
  await expect.poll(() => callee.received("BYE")).toHaveLength(1);

  const [{ via, headers, parts }] = callee.received("INVITE");
  expect(via[0]).toContain(`TCP [::1]:${cluster.sipPort};`);
  expect(headers.find(({ name }) => name === "contact").value).toContain(`@[::1]:${cluster.sipPort};`);
  expect(String(Buffer.from(parts[0].content))).toContain("c=IN IP6 ::1\r\n");
});
