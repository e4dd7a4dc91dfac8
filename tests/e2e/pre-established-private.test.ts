import { once } from "node:events";
import { header } from "@mcptt/sip";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { DOMAIN, fleetOf, framesOf, GROUP, publicId, radiosOn, userId } from "../support/radios.ts";
import { ACCEPT_CONTACT, INFO, infoXml, sdpFor } from "../support/raw-mcptt.ts";
import { hex, speechPacket } from "../support/raw-media.ts";
import { isRequest, rawRadio, verdict } from "../support/raw-radio.ts";
import { allLeft, onSessionWith, requests, says } from "../support/sessions.ts";

const allow = [
  ...["private-call", "private-call-participation", "force-auto-answer", "request-first-to-answer-call"],
  ...["request-remote-initiated-ambient-listening", "request-locally-initiated-ambient-listening"],
];
const base = fleetOf(7);
const fleet = { ...base, users: base.users.map((user) => ({ ...user, allow })) };

let cluster: Cluster;
const radios = radiosOn(() => cluster);
const onSession = onSessionWith(radios.signIn);
const crew = (count: number) =>
  Promise.all(Array.from({ length: count }, (_, at) => onSession(at + 1, { groups: [] })));
beforeAll(async () => {
  cluster = await startCluster({ fleet, env: { MCPTT_FLOOR_T55_MS: "1000", MCPTT_FLOOR_T56_MS: "1000" } });
});
afterEach(() => radios.signOutAll());
afterAll(() => cluster?.stop());

test("private calls in turn, with floor control and in full duplex", async () => {
  const [one, two] = await crew(2);
  for (const fullDuplex of [false, true]) {
    await one.private.call(two.id, { fullDuplex });
    await expect.poll(() => two.calls).toMatchObject([{ kind: "private", peer: one.id, fullDuplex }]);
    await says(one, two);
    await says(two, one);
    await two.calls[0].hangUp();
    await allLeft(one);
  }
  for (const radio of [one, two]) expect(requests(radio)).toEqual(["out REFER", "out REFER"]);
});

test("6.3.2.2.5.3 step 1b: a forced answer replaces the session of a radio that is set to manual", async () => {
  const [one, two] = await Promise.all([onSession(1), onSession(2, { answerMode: "manual" })]);
  await one.private.call(two.id, { answer: "forced" });
  await says(one, two);
  await says(two, one);
  expect(header(two.received("INVITE")[0], "replaces")).toBeDefined();
});

test("first-to-answer: each session rings by re-INVITE, the loser's is cancelled, and Connect names the winner", async () => {
  const [one, two, three] = await crew(3);
  const rung = Promise.all([two, three].map(async (radio) => (await once(radio, "invitation"))[0]));
  const calling = one.private.firstToAnswer([two.id, three.id]);
  const [loser, winner] = await rung;
  const [call] = await Promise.all([calling, winner.accept(), once(loser, "cancelled")]);
  expect(call.peer).toBe(three.id);
  await says(one, three);
  await says(three, one);
  expect([one, two, three].map(requests)).toEqual([["out REFER"], ["in INVITE", "in CANCEL"], ["in INVITE"]]);
});

test("11.1.6.3.1.4 and 11.1.6.3.2.3: ambient listening by REFER, ended with its reason in an INFO", async () => {
  const [one, two, three] = await crew(3);
  const opened = once(two, "microphone");
  const listening = await one.private.listenTo(two.id);
  expect(listening.mayHangUp).toBe(true);
  const frames = framesOf(200, 5);
  await (await opened)[0].talk(frames);
  await expect.poll(() => one.heard).toEqual(frames);
  await two.private.call(three.id);
  expect([await listening.ended, listening.releaseReason]).toEqual([
    "released",
    "call-request-initiated-by-listened-to-client",
  ]);
  expect(requests(one)).toEqual(["out REFER", "in INFO"]);
});

test("11.1.6.3.1.3: locally initiated ambient listening is left by REFER", async () => {
  const [one, two] = await crew(2);
  const heard = await one.private.beHeardBy(two.id);
  const frames = framesOf(201, 5);
  await heard.talk(frames);
  await expect.poll(() => two.heard).toEqual(frames);
  await heard.hangUp();
  await allLeft(two);
  expect(requests(one)).toEqual(["out REFER", "out REFER"]);
});

describe("with every message written by hand", () => {
  async function rawSession(n: number) {
    const radio = await rawRadio(cluster, n);
    expect(verdict(await radio.authorise())).toBe("200");
    const fields = { ...radio.inviteFields, "Content-Type": "application/sdp" };
    const offer = sdpFor(radio.media, "mc_priority=1;mc_implicit_request");
    const ok = await radio.outcome(radio.request("INVITE", `sip:pre-established@${DOMAIN}`, fields, offer));
    expect(ok.get("Supported")).toContain("norefersub");
    await radio.affiliate(GROUP);
    onTestFinished(async () => void (await radio.register({ Expires: 0 })));
    const dialog = `${ok.callId};local-tag=raw;remote-tag=${/;tag=([^;]+)/.exec(ok.get("To"))[1]}`;
    /** Field 1 is a Session Identity only in call control: in floor control it has two bytes. */
    const control = (subtype: number) =>
      radio.media.floorMessages().filter((one) => one.subtype === subtype && one.fields.get(1)?.length > 2);
    return {
      ...radio,
      ok,
      refer: (more: object, body = "") =>
        radio.ask(
          "REFER",
          /<(.*?)>/.exec(ok.get("Contact"))[1],
          { ...radio.identity, "Target-Dialog": dialog, Require: "tdialog", ...more },
          body,
        ),
      /** The fields of the `count`th Connect or Disconnect. */
      connect: async (count = 1) => (await vi.waitUntil(() => control(0)[count - 1], 20_000)).fields,
      disconnect: async (count = 1) => (await vi.waitUntil(() => control(1)[count - 1], 20_000)).fields,
      acknowledge: (reason = "00") => radio.media.sendFloor(hex(`82cc0003 00000001 4d435043 0602 00${reason}`)),
    };
  }
  const embedded = (params: Record<string, string>, more = "") =>
    [
      ...ACCEPT_CONTACT.map((value) => `Accept-Contact=${encodeURIComponent(value)}`),
      `${more}body=${encodeURIComponent(infoXml(params))}`,
    ].join("&");

  test("the older Refer-To form: NOTIFYs, the session's implicit request, no forged identity, and method=BYE", async () => {
    const [raw, two] = await Promise.all([rawSession(4), radios.signIn(2)]);
    const forged = `P-Asserted-Identity=%3C${publicId(3)}%3E&Route=%3Csip:127.0.0.1:9%3Blr%3E&`;
    const headers = embedded({ "session-type": "prearranged", "mcptt-calling-user-id": userId(3) }, forged);
    const referTo = { "Refer-To": `<${GROUP}?${headers}>` };
    expect(
      verdict(await raw.refer({ ...referTo, "Target-Dialog": `${raw.ok.callId};local-tag=raw;remote-tag=x` })),
    ).toBe("481");
    expect(verdict(await raw.refer(referTo))).toBe("200");
    for (const [line, state] of [
      ["100 Trying", /^active;expires=/],
      ["200 OK", /^terminated/],
    ]) {
      const notify = await raw.take((one) => isRequest("NOTIFY")(one) && one.body === `SIP/2.0 ${line}\r\n`);
      expect([notify.get("Event"), notify.get("Subscription-State")]).toEqual(["refer", expect.stringMatching(state)]);
      raw.respond(notify, 200);
    }
    const fields = await raw.connect();
    expect([fields.get(1)[0], String(fields.get(3)), fields.get(0)]).toEqual([3, GROUP, hex("0102")]);
    raw.acknowledge();
    await raw.media.next("granted");
    expect((await two.joined()).caller).toBe(userId(4));
    raw.media.sendSpeech(speechPacket(96, 7));
    await expect.poll(() => two.heard.map(({ data }) => data[0])).toEqual([7]);
    const left = await raw.refer({
      "Refer-To": `<${fields.get(1).subarray(1)};method=BYE>`,
      "Refer-Sub": "false",
      Require: "norefersub",
    });
    expect([left.status, left.get("Refer-Sub")]).toEqual([200, "false"]);
    await allLeft(two);
  });

  test("the cid form: a call that fails ends in a NOTIFY with its status, and Disconnect again at T56", async () => {
    const raw = await rawSession(5);
    const uri = `${userId(3)}?${embedded({ "session-type": "private" }, `Content-Type=${encodeURIComponent(INFO)}&`)}`;
    const list = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="${uri.replaceAll("&", "&amp;")}"/></list></resource-lists>`;
    const fields = {
      "Refer-To": "<cid:list@radio>",
      "Content-ID": "<list@radio>",
      "Content-Type": "application/resource-lists+xml",
    };
    expect(verdict(await raw.refer(fields, list))).toBe("200");
    expect((await raw.take((one) => /^terminated/.test(one.get("Subscription-State") ?? ""))).body).toMatch(
      /^SIP\/2.0 4\d\d /,
    );
    expect((await raw.disconnect(2)).get(1)[0]).toBe(1);
  });

  test("Connect comes again at T55, and Floor Taken and the first words wait for its Acknowledgement", async () => {
    const [raw, two] = await Promise.all([rawSession(6), radios.signIn(2)]);
    const call = await two.call(GROUP);
    const spoken = call.talk(framesOf(202, 10));
    expect(String((await raw.connect(2)).get(5))).toBe(two.id);
    expect([raw.media.speech, raw.media.floorMessages().filter(({ subtype }) => subtype !== 0)]).toEqual([[], []]);
    raw.acknowledge();
    await spoken;
    expect(String((await raw.media.next("taken")).fields.get(4))).toBe(two.id);
    await expect
      .poll(() => raw.media.speech.map((packet) => packet.readUInt16BE(15)))
      .toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(verdict(await raw.final(raw.within(raw.ok, "BYE")))).toBe("200");
    expect(await call.ended).toBe("released");
  });

  test("a busy radio is disconnected; one that never acknowledges loses the call and the session", async () => {
    const [raw, two] = await Promise.all([rawSession(7), radios.signIn(2)]);
    const refused = await two.private.call(userId(7));
    await raw.connect();
    raw.acknowledge("01");
    await raw.disconnect();
    raw.acknowledge();
    expect(await refused.ended).toBe("released");
    expect(await (await two.private.call(userId(7))).ended).toBe("released");
    expect((await raw.take(isRequest("BYE"))).callId).toBe(raw.ok.callId);
  });
});
