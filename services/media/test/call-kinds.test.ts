import { once } from "node:events";
import { createServer } from "node:net";
import { FloorIndicator, writeFloorMessage } from "@mcptt/mcptt";
import { CallPriority, ImplicitRequest, type Leg, Settings } from "@mcptt/proto/media";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { dissectUdp } from "../../../packages/mcptt/test/dissect-udp.ts";
import { type Media, startMedia } from "./media-process.ts";
import { frame, frames, type Radio, radio } from "./radio.ts";

const deadNats = createServer((socket) => socket.destroy());
let media: Media;

beforeAll(async () => {
  await once(deadNats.listen(0, "127.0.0.1"), "listening");
  media = await startMedia({ NATS_URL: `127.0.0.1:${deadNats.address().port}`, MCPTT_FLOOR_T1_MS: "2500" });
});
afterAll(async () => {
  await media.stop();
  deadNats.close();
});

const implicitRequest = ImplicitRequest.IMPLICIT_REQUEST_ACCEPTED;
const invited = { remote: undefined };

/** An id with a Q has negotiated queueing. */
async function radios(...ids: string[]) {
  const all = await Promise.all(ids.map((id) => radio(id)));
  for (const { id, remote } of all) remote.queueing = id.includes("Q");
  return all;
}

async function inCall(settings: Partial<Settings>, all: Radio[], ...legs: Partial<Leg>[]) {
  const call = await media.call(...all);
  onTestFinished(async () => void (await call.close()));
  await call.whole({ settings: Settings.create(settings), legs: all.map((each, index) => each.leg(legs[index])) });
  return call;
}

test("multi-talker: a Release 13 listener gets one stream and no later field, and tshark reads the rest", async (context) => {
  const [a, b, c, old] = await radios("aQ", "bQ", "cQ", "old");
  await inCall({ maxTalkers: 2 }, [a, b, c, old], { multiTalker: true }, { multiTalker: true });
  const ssrcs = [(await a.takeFloor()).audioSsrc, (await b.takeFloor()).audioSsrc];
  c.send("request");
  await c.next("queuePositionInfo");
  b.speak([frame(2)]);
  await a.hears([frame(2)]);
  a.speak([frame(1)]);
  await c.hears([frame(2), frame(1)]);
  expect(c.packets().map(({ ssrc }) => ssrc)).toEqual(ssrcs.toReversed());
  a.send("release");
  expect(await c.next("releaseMultiTalker")).toMatchObject({ userId: "sip:aQ@mcptt.test", audioSsrc: ssrcs[0] });
  b.speak([frame(3)]);
  await old.hears([frame(1), frame(3)]);

  const read = (datagrams: Buffer[], fields: string[]) =>
    dissectUdp(context, datagrams, ["-d", "udp.port==5000,rtcp"], fields);
  const ids = (list: string[]) => list.map((id) => `sip:${id}@mcptt.test`).join();
  const fields = ["user_id", "queue_pos_inf", "floor_ind", "num_ssrc"].map((name) => `rtcp.app_data.mcptt.${name}`);
  const both = c.floor.received[c.messages().findIndex(({ grantedUsers }) => grantedUsers?.length === 2)];
  const others = c.floor.received.filter((_, index) => !c.messages()[index].audioSsrcs);
  // tshark 4.0 takes two spare bytes after the count of SSRCs, where we send one, and so runs off the list's end.
  const withTwoSpare = Buffer.concat([both.subarray(0, -8), Buffer.alloc(1), both.subarray(-8), Buffer.alloc(3)]);
  withTwoSpare[3]++;
  withTwoSpare[both.length - 11]++;
  const [asSent, ...rows] = read([both, withTwoSpare, ...others], ["rtcp.app.subtype", ...fields]);
  expect(asSent.slice(0, -1)).toEqual(["2", ids(["aQ", "bQ"]), "", `${0x8480}`, "2"]);
  expect(rows[0]).toEqual([...asSent.slice(0, -1), ""]);
  expect(rows).toContainEqual(["9", "", "1", `${0x8400}`, "", ""]);
  expect(rows).toContainEqual(["15", ids(["aQ"]), "", `${0x8480}`, "", ""]);
  const fieldIds = read(old.floor.received, ["rtcp.mcptt.fld_id"]).map((row) => row.join(""));
  expect(new Set(fieldIds)).toEqual(new Set(["8,13", "4,5,8,13,14"]));
});

test("a rise of upgrade_requests is one Floor Request, and the call's priority shows from then on", async () => {
  const [a, b] = await radios("a", "bQ");
  const call = await inCall({}, [a, b], {}, { upgradeRequests: 1 });
  expect(await a.takeFloor()).toMatchObject({ indicator: FloorIndicator.normal });
  const legs = [b.leg({ upgradeRequests: 2, inEmergency: true })];
  await call.change({ legs, settings: Settings.create({ priority: CallPriority.CALL_PRIORITY_EMERGENCY }) });
  expect(await a.next("revoke")).toMatchObject({ reject: { cause: 4 } });
  a.send("release");
  expect(await b.next("granted")).toMatchObject({ indicator: FloorIndicator.emergency | FloorIndicator.queueing });
  b.send("release");
  await b.next("idle");
  await call.change({ legs, settings: Settings.create({ priority: CallPriority.CALL_PRIORITY_IMMINENT_PERIL }) });
  expect(await a.takeFloor()).toMatchObject({ indicator: FloorIndicator.imminentPeril });
});

test.each([
  [9, 9, 200],
  [9, 4, 4],
  [0, 1, 200],
  [5, 255, 5],
])("with mc_priority %i, a user of priority 200 who asks for %i has %i", async (negotiated, priority, expected) => {
  const [a, b] = await radios("a", "b");
  a.remote.priority = negotiated;
  await inCall({}, [a, b], { userPriority: 200 });
  a.sendFloor(writeFloorMessage({ type: "request", ssrc: 1, priority }));
  expect(await a.next("granted")).toMatchObject({ priority: expected });
});

test("a broadcast has bit B and no permission to ask", async () => {
  const [a, b] = await radios("a", "b");
  await inCall({ broadcast: true }, [a, b], { implicitRequest, anonymous: true }, { receiveOnly: true });
  const taken = await b.next("taken");
  expect(taken).toMatchObject({ permissionToRequest: false, indicator: FloorIndicator.broadcast });
  expect(taken).not.toHaveProperty("grantedParty");
  b.send("request");
  expect(await b.next("deny")).toMatchObject({ reject: { cause: 5 } });
});

test("buffering: speech outlives T1, and each member gets Floor Taken, all of it, and only then Floor Idle", async () => {
  const [a, b, c] = await radios("a", "b", "cQ");
  const call = await inCall({ buffering: true }, [a, b, c], { implicitRequest }, invited, invited);
  await a.next("granted");
  a.speak(frames(15));
  await a.next("idle");
  for (const member of [b, c]) {
    await call.change({ legs: [member.leg()], settings: Settings.create() });
    await member.next("idle");
    expect(member.messages()[0]).toMatchObject({ type: "taken", audioSsrc: member.packets()[0].ssrc });
    expect(member.heard()).toEqual(frames(15));
  }
  await c.takeFloor();
  c.speak([frame(15)]);
  await b.hears(frames(16));
});

test("a held floor outlasts T1 and T2", async () => {
  const [a, b, c, d] = await radios("a", "b", "c", "d");
  const call = await inCall({ heldFloor: true, noTalkLimit: true, maxTalkTimeMs: 20 }, [a, b], {}, invited);
  await call.change({ legs: [b.leg({ implicitRequest })] });
  expect(await a.next("taken")).toMatchObject({ permissionToRequest: false });
  b.speak([frame(0)]);
  await a.hears([frame(0)]);
  // An ordinary call shows when T1 has passed.
  await inCall({}, [c, d], { implicitRequest });
  await d.next("idle");
  b.speak([frame(1)]);
  await a.hears(frames(2));
  expect(new Set(b.messages().map(({ type }) => type))).toEqual(new Set(["granted"]));
});

test("without floor control on any leg, each hears the other", async () => {
  const [a, b] = await radios("a", "b");
  for (const { remote } of [a, b]) remote.floorPort = 0;
  await inCall({}, [a, b]);
  a.speak(frames(5));
  b.speak(frames(5, 5));
  await Promise.all([b.hears(frames(5)), a.hears(frames(5, 5))]);
  expect([...a.messages(), ...b.messages()]).toEqual([]);
});

test("a speech datagram of more than 2,048 bytes is dropped", async () => {
  const [a, b] = await radios("a", "b");
  await inCall({}, [a, b]);
  await a.takeFloor();
  a.sendAudio(a.packet(frames(1), { extension: { profile: 1, data: Buffer.alloc(2048) } }));
  a.speak([frame(1)]);
  await b.hears([frame(1)]);
});
