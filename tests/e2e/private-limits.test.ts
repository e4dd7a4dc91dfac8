import { once } from "node:events";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import {
  AMBIENT,
  ambientAttempts,
  EVERY_RIGHT,
  nextCall,
  nextRing,
  PRIVATE,
  refusalOf,
  userWith,
} from "../support/private-calls.ts";
import { DOMAIN, framesOf, radiosOn, userId } from "../support/radios.ts";
import { INFO, infoXml, multipart, PARTICIPATING, sdpFor } from "../support/raw-mcptt.ts";
import { rawRadio } from "../support/raw-radio.ts";

const CORE = "127.0.0.2";
const [ANN, BOB, CAT, DAN] = [1, 2, 3, 4].map(userId);
const fleet = {
  domain: DOMAIN,
  users: [
    userWith(1, EVERY_RIGHT),
    userWith(2, PRIVATE),
    userWith(3, AMBIENT),
    userWith(4, EVERY_RIGHT, { privateCallList: [ANN] }),
    ...[5, 6, 7, 8].map((n) => userWith(n, EVERY_RIGHT)),
  ],
};
const env = {
  MCPTT_RING_TIME: "3",
  MCPTT_PRIVATE_MAX_DURATION: "7",
  MCPTT_PRIVATE_HANG_TIME: "1",
  MCPTT_PRIVATE_MAX_TALK_TIME: "1",
};

let cluster: Cluster;
const radios = radiosOn(() => cluster);
const crew = (...numbers: number[]) => Promise.all(numbers.map((n) => radios.signIn(n, { groups: [] })));

beforeAll(async () => {
  cluster = await startCluster({ fleet, env, trust: [CORE], restarts: true });
});
afterEach(() => radios.signOutAll());
afterAll(() => cluster?.stop());

/** An INVITE written by hand, and its refusal as "STATUS/WARNING by STEP". */
async function invite(radio, type: string, called?: string[], { uri = PARTICIPATING, params = {}, fields = {} } = {}) {
  const entries = called?.map((user) => `<entry uri="${user}"/>`).join("");
  const list = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>${entries}</list></resource-lists>`;
  const ambient = "<anyExt><ambient-listening-type>remote-init</ambient-listening-type></anyExt></mcptt-Params>";
  const info = infoXml({ "session-type": type, ...params });
  const body = multipart({
    "application/sdp": sdpFor(radio.media),
    [INFO]: type === "ambient-listening" ? info.replace("</mcptt-Params>", ambient) : info,
    ...(called && { "application/resource-lists+xml": list }),
  });
  const response = await radio.outcome(radio.request("INVITE", uri, { ...radio.inviteFields, ...fields }, body));
  const warning = /"(\d{3}) /.exec(response.get("Warning") ?? "")?.[1];
  return `${response.status}${warning ? `/${warning}` : ""} by ${/^mcptt-refused-by: (.*)/im.exec(response.text)?.[1]}`;
}

describe("refusals", () => {
  test("by the profiles: 107, 125 to 127, 143, 144, 153 and 156", async () => {
    const [ann, bob, cat, dan] = await crew(1, 2, 3, 4);
    const refusals = [
      cat.private.call(BOB),
      bob.private.call(ANN, { answer: "automatic" }),
      bob.private.call(ANN, { answer: "manual" }),
      ann.private.call(CAT),
      bob.private.call(ANN, { answer: "forced" }),
      dan.private.call(BOB),
      dan.private.firstToAnswer([BOB, CAT]),
      bob.private.firstToAnswer([ANN, DAN]),
    ];
    expect(await Promise.all(refusals.map(refusalOf))).toEqual([
      "403/107 by 11.1.1.3.1.1 10",
      "403/125 by 11.1.1.3.1.1 11a",
      "403/126 by 11.1.1.3.1.1 11b",
      "403/127 by 11.1.1.3.2",
      "403/143 by 11.1.1.3.1.1 18b",
      "403/144 by 11.1.1.3.1.1 11c",
      "403/153 by 11.1.1.3.1.1 12",
      "403/156 by 11.1.1.3.1.1 13",
    ]);
    expect([ann, bob, cat, dan].flatMap((radio) => radio.received("INVITE"))).toEqual([]);
  });

  test("of the request: 141, 145, and emergency priority without an emergency", async () => {
    const radio = await rawRadio(cluster, 5);
    expect(await invite(radio, "private", [BOB])).toBe("404/141 by 11.1.1.3.1.1 4");
    await radio.authorise();
    expect(await invite(radio, "private")).toBe("403/145 by 11.1.1.3.1.1 8");
    expect(await invite(radio, "private", [ANN, BOB])).toBe("403/145 by 11.1.1.3.1.1 9");
    const fields = { "Resource-Priority": "mcpttp.15" };
    expect(await invite(radio, "private", [BOB], { fields })).toBe("403 by 11.1.1.4.2 8");
  });

  test("of a trusted peer, by the controlling and terminating functions: 104, 107 and 145", async () => {
    const peer = await rawRadio(cluster, 5, { core: CORE });
    const to = (name: string, caller = ANN) => ({
      uri: `sip:${name}@${DOMAIN}`,
      params: { "mcptt-request-uri": BOB, "mcptt-calling-user-id": caller },
    });
    expect(await invite(peer, "private", [BOB], to("first-to-answer"))).toBe("404 by 11.1.1.4.2 1a");
    expect(await invite(peer, "private", [BOB], to("private-call", CAT))).toBe("403/107 by 11.1.1.4.2 1b");
    expect(await invite(peer, "private", [BOB], to("private-call", userId(99)))).toBe("403/107 by 11.1.1.4.2 1b");
    expect(await invite(peer, "private", undefined, to("private-call"))).toBe("403/145 by 11.1.1.4.2 3");
    expect(await invite(peer, "private", [BOB, DAN], to("private-call"))).toBe("403/145 by 11.1.1.4.2 4");
    expect(await invite(peer, "private", undefined, to("terminating"))).toBe("403/104 by 11.1.1.3.2");
    expect(await invite(peer, "ambient-listening", undefined, to("terminating"))).toBe("403/104 by 11.1.6.3.2.1 2");
  });

  test("of ambient listening, each in the history with who would have heard whom", async () => {
    const [ann, bob, cat, dan] = await crew(1, 2, 3, 4);
    const raw = await rawRadio(cluster, 6);
    const attempts = [
      [() => invite(raw, "ambient-listening", [BOB]), "404/141", 3, userId(6), BOB],
      [() => refusalOf(bob.private.listenTo(ANN)), "403/154", 4, BOB, ANN],
      [() => refusalOf(bob.private.beHeardBy(ANN)), "403/154", 4, ANN, BOB],
      [() => raw.authorise().then(() => invite(raw, "ambient-listening")), "403/145", 6, userId(6), ""],
      [() => refusalOf(cat.private.listenTo(BOB)), "403/107", 7, CAT, BOB],
      [() => refusalOf(dan.private.listenTo(BOB)), "403/144", 8, DAN, BOB],
    ] as const;
    for (const [attempt, refusal, step] of attempts) expect(await attempt()).toBe(`${refusal} by 11.1.6.3.1.1 ${step}`);
    expect(await refusalOf(ann.private.listenTo(CAT))).toBe("403/127 by 11.1.6.3.2.1 5");
    expect(await refusalOf(ann.private.listenTo(userId(8)))).toBe("404 by 11.1.6.3.2.1 4");
    expect(await ambientAttempts(cluster)).toEqual([
      ...attempts.map(([, , step, listener, heard]) => ({ listener, heard, refusedBy: `11.1.6.3.1.1 ${step}` })),
      { listener: ANN, heard: CAT, refusedBy: "" },
      { listener: ANN, heard: userId(8), refusedBy: "" },
    ]);
  });
});

test("ring time, talk time, hang time and maximum duration", async () => {
  const [ann, bob, dan, eve, fay, gil, hal] = await crew(1, 2, 4, 5, 6, 7, 8);

  async function unanswered() {
    const calling = refusalOf(dan.private.call(ANN, { answer: "manual" }));
    await once(await nextRing(ann), "cancelled");
    expect(await calling).toBe("480 by 11.1.1.4.2 all refused");
  }
  async function talksTooLongThenFallsSilent() {
    const call = await ann.private.call(BOB);
    expect(await call.talk(framesOf(1, 250))).toBeLessThan(250);
    expect([await call.ended, call.releaseReason]).toEqual(["released", undefined]);
    expect(ann.events).toContain("revoked 2");
    await expect.poll(() => bob.events.at(-1)).toBe("ended released");
  }
  async function fullDuplexExpires() {
    const calls = await Promise.all([nextCall(fay), eve.private.call(fay.id, { fullDuplex: true })]);
    await Promise.all(calls.map((call) => call.ended));
    expect(calls.map((call) => call.releaseReason)).toEqual(["private-call-expiry", "private-call-expiry"]);
  }
  async function ambientListeningHasNoTalkOrHangTime() {
    const [heard, listening] = await Promise.all([nextCall(hal, "microphone"), gil.private.listenTo(hal.id)]);
    expect(await heard.talk(framesOf(2, 75))).toBe(75);
    await Promise.all([heard.ended, listening.ended]);
    expect([listening.releaseReason, heard.releaseReason]).toEqual(["private-call-expiry", undefined]);
    expect(gil.heard).toEqual(framesOf(2, 75));
  }
  const stories = [unanswered, talksTooLongThenFallsSilent, fullDuplexExpires, ambientListeningHasNoTalkOrHangTime];
  await Promise.all(stories.map((story) => story()));
});

test("142: a kind of call that the operator has turned off", async () => {
  await cluster.restart({ env: { MCPTT_PRIVATE_CALL_KINDS: "none" } });
  const [ann] = await crew(1);
  expect(await refusalOf(ann.private.call(BOB))).toBe("404/142 by 11.1.1.3.1.1 7");
  expect(await refusalOf(ann.private.firstToAnswer([BOB, DAN]))).toBe("404/142 by 11.1.1.3.1.1 7");
  expect(await refusalOf(ann.private.listenTo(BOB))).toBe("404/142 by 11.1.6.3.1.1 5");
  expect((await ambientAttempts(cluster)).at(-1)).toEqual({ listener: ANN, heard: BOB, refusedBy: "11.1.6.3.1.1 5" });
});
