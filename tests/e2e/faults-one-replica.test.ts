import { STALL } from "@mcptt/runtime";
import { header } from "@mcptt/sip";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Rig, startRig } from "../chaos/rig.ts";
import { fleetOf, framesOf, GROUP, radiosOn, userId } from "../support/radios.ts";
import { endings, reInvites, talking } from "../support/talking.ts";

const UNREAD = "sip:unread@mcptt.test";

let rig: Rig;
const { signInMany, signOutAll } = radiosOn(() => rig);
beforeAll(async () => {
  rig = await startRig({
    fleet: fleetOf(3, [{ id: UNREAD, kind: "prearranged", members: [userId(1)] }]),
  });
});
afterEach(signOutAll);
afterAll(() => rig?.stop());

test("media that restarts gets its calls back on the same ports, and the talker goes on without pressing again", async () => {
  const [ann, bob] = await signInMany(2);
  const { isHeard, stop } = await talking(ann, bob);
  await rig.kill("media");
  await expect.poll(() => ann.events.filter((event) => event === "granted").length).toBe(2);
  await isHeard();
  await stop();
  expect([reInvites(ann), reInvites(bob), endings(ann, bob)]).toEqual([[], [], []]);
});

test("an INVITE that dies with its edge has had no 100, so the radio repeats it to the next", async () => {
  const [ann, bob] = await signInMany(2);
  let calling: Promise<unknown>;
  await rig.frozen("participating", 0, async () => {
    calling = ann.call(GROUP);
    await expect.poll(async () => (await rig.status("sip-edge")).sip.pending).toBeGreaterThan(0);
    const takenAt = Date.now();
    // Until the 100 would have been sent, and the process has been still for long enough to drop what waits for it.
    await expect.poll(() => Date.now() - takenAt).toBeGreaterThan(STALL);
    await rig.kill("sip-edge");
  });
  await calling;
  expect(bob.received("INVITE")).toHaveLength(1);
});

test("an affiliation waits for a group document that cannot be read yet", async () => {
  const [ann] = await signInMany(1);
  let affiliating: Promise<unknown>;
  await rig.frozen("group-mgmt-client", 0, async () => {
    affiliating = ann.affiliate(UNREAD);
    await expect.poll(() => JSON.stringify(rig.logs())).toMatch(/unread@mcptt.test[^\n]{0,80}an input must wait/);
  });
  await affiliating;
  expect(ann.groups).toContain(UNREAD);
});

test.for(["nats", "postgres"])(
  "without %s a new request gets 503 with Retry-After, and a call talks on",
  async (service) => {
    const [ann, bob, cat] = await signInMany(3, { retryForMs: 0 });
    const call = await ann.call(GROUP, { implicitFloor: false });
    await bob.joined();
    let hungUp: Promise<void>;
    await rig.without(service, async () => {
      const { status, response } = await cat.setAnswerMode("manual").catch((error) => error);
      expect([status, Number(header(response, "retry-after")) > 0]).toEqual([503, true]);
      await call.talk(framesOf(1, 5));
      await expect.poll(() => bob.heard).toEqual(framesOf(1, 5));
      hungUp = call.hangUp();
    });
    await hungUp;
    await cat.setAnswerMode("manual");
  },
);
