import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { header } from "@mcptt/sip";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { needSchemas } from "../support/capture.ts";
import { runCli } from "../support/cli.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import {
  ambientAttempts,
  EVERY_RIGHT,
  expectHeard,
  nextCall,
  nextRing,
  PRIVATE,
  refusalOf,
  userWith,
} from "../support/private-calls.ts";
import { DOMAIN, framesOf, PASSWORD, publicId, radiosOn, type TestRadio, userId } from "../support/radios.ts";

const DUTY = `sip:duty@${DOMAIN}`;
const [ANN, BOB, CAT, DAN, EVE] = [1, 2, 3, 4, 5].map(userId);
const fleet = {
  domain: DOMAIN,
  users: [
    userWith(1, EVERY_RIGHT),
    userWith(2, PRIVATE),
    userWith(3, PRIVATE),
    userWith(4, [...PRIVATE, "emergency-private-call"]),
    userWith(5, [...PRIVATE, "request-first-to-answer-call"], { privateCallList: [BOB, CAT] }),
  ],
  aliases: [{ id: DUTY, users: [BOB, CAT, DAN], maxActive: 2 }],
};

let cluster: Cluster;
const radios = radiosOn(() => cluster);
const everyone: TestRadio[] = [];
async function signIn(n: number, options = {}) {
  const radio = await radios.signIn(n, { groups: [], ...options });
  everyone.push(radio);
  return radio;
}
const crew = (...numbers: number[]) => Promise.all(numbers.map((n) => signIn(n)));
const sent = ({ sip }: TestRadio) => sip.find(({ message }) => message.method === "INVITE").message;
const textOf = ({ parts }) => parts.map(({ content }) => Buffer.from(content)).join("");
const progress = ({ sip }: TestRadio) =>
  sip.flatMap(({ direction, message: { status } }) =>
    direction === "in" && status > 100 && status < 200 ? status : [],
  );

beforeAll(async () => {
  cluster = await startCluster({ fleet });
});
afterEach(() => radios.signOutAll());
afterAll(() => cluster?.stop());

describe("private calls", () => {
  test("automatic answer, with floor control and speech both ways", async () => {
    const [ann, bob] = await crew(1, 2);
    const ours = await ann.private.call(BOB, { answer: "automatic" });
    const theirs = await bob.joined();
    expect([header(sent(ann), "answer-mode"), header(sent(bob), "answer-mode")]).toEqual(["Auto", "Auto"]);
    expect(ours).toMatchObject({ kind: "private", peer: BOB, fullDuplex: false });
    await expect.poll(() => ours.floorState).toBe("has-permission");
    expect(theirs).toMatchObject({ kind: "private", peer: ANN, talker: ANN });
    await theirs.send(framesOf(9, 3), { ignoreFloor: true });
    await expectHeard(ours, bob, 1);
    await expectHeard(theirs, ann, 2);
    expect(ann.heard).toEqual(framesOf(2, 5));
    await theirs.hangUp();
    expect(await ours.ended).toBe("released");
  });

  test("manual answer rings a radio that is set to automatic", async () => {
    const [ann, bob] = await crew(1, 2);
    let rings = 0;
    const calling = ann.private.call(BOB, { answer: "manual", onRinging: () => rings++ });
    const invitation = await nextRing(bob);
    expect(invitation).toMatchObject({ kind: "private", caller: ANN, emergency: false });
    await expect.poll(() => [rings, progress(ann)]).toEqual([1, [180]]);
    await invitation.accept();
    await expectHeard(await calling, bob, 1);
  });

  test("only a forced answer overrides a radio that is set to manual", async () => {
    const [ann, bob] = await Promise.all([signIn(1), signIn(2, { answerMode: "manual" })]);
    const asking = refusalOf(ann.private.call(BOB, { answer: "automatic" }));
    (await nextRing(bob)).decline();
    expect(await asking).toBe("480/110");
    await expectHeard(await ann.private.call(BOB, { answer: "forced" }), bob, 1);
    expect(header(bob.received("INVITE")[1], "priv-answer-mode")).toBe("Auto");
  });

  test("cancelling stops the ringing", async () => {
    const [ann, bob] = await crew(1, 2);
    const cancel = new AbortController();
    const calling = ann.private.call(BOB, { answer: "manual", signal: cancel.signal });
    const cancelled = once(await nextRing(bob), "cancelled");
    cancel.abort(new Error("never mind"));
    await expect(calling).rejects.toThrow("never mind");
    await cancelled;
  });

  test("in full duplex both talk at once", async () => {
    const [ann, bob] = await crew(1, 2);
    const [theirs, ours] = await Promise.all([nextCall(bob), ann.private.call(BOB, { fullDuplex: true })]);
    expect([ours.fullDuplex, theirs.fullDuplex]).toEqual([true, true]);
    expect(textOf(sent(bob))).not.toContain("m=application");
    await Promise.all([expectHeard(ours, bob, 1), expectHeard(theirs, ann, 2)]);
  });

  test("an anonymous caller is named in no message to the called radio", async () => {
    const [ann, bob] = await crew(1, 2);
    const [theirs, ours] = await Promise.all([nextCall(bob), ann.private.call(BOB, { anonymous: true })]);
    expect(textOf(sent(ann))).toMatch(/copyControl="to" \w+:anonymize="true"/);
    await bob.joined();
    await expectHeard(ours, bob, 1);
    await ours.hangUp();
    await theirs.ended;
    expect([theirs.peer, bob.events[0]]).toEqual([undefined, "talker undefined"]);
    const seen = bob.sip.map(({ message }) => JSON.stringify({ ...message, parts: textOf(message) })).join();
    expect(seen).not.toMatch(/user-1|radio-1/);
  });

  test("a radio that is not signed in gives 404, and is called once", async () => {
    const ann = await signIn(1);
    for (const absent of [BOB, `sip:nobody@${DOMAIN}`])
      expect(await refusalOf(ann.private.call(absent))).toBe("404 by 11.1.1.3.2");
    expect(ann.sip.filter(({ message }) => message.status === 404)).toHaveLength(2);
  });
});

describe("emergency private calls", () => {
  test("made with an alert, cancelled, and raised again", async () => {
    const [ann, bob] = await crew(1, 2);
    const options = { priority: "emergency", alert: true } as const;
    const [theirs, ours] = await Promise.all([nextCall(bob), ann.private.call(BOB, options)]);
    for (const call of [ours, theirs]) expect(call).toMatchObject({ priority: "emergency", alert: true, warnings: [] });
    expect(header(sent(bob), "resource-priority")).toBe("mcpttp.15");
    await expectHeard(ours, bob, 1);
    expect(await refusalOf(theirs.cancelPriority())).toBe("403 by 6.3.3.1.13.4");
    expect((await Promise.all([once(theirs, "priority"), ours.cancelPriority()]))[0]).toEqual([undefined]);
    expect(ours.priority).toBeUndefined();
    expect(await refusalOf(theirs.upgrade("emergency"))).toBe("403 by 6.3.3.1.13.2");
    expect((await Promise.all([once(theirs, "priority"), ours.upgrade("emergency")]))[0]).toEqual(["emergency"]);
    await expectHeard(ours, bob, 2);
    await expectHeard(theirs, ann, 3);
  });

  test("149: an alert that is not allowed is left out, and an INFO says so", async () => {
    const [dan, bob] = await crew(4, 2);
    const options = { priority: "emergency", alert: true } as const;
    const [theirs, ours] = await Promise.all([nextCall(bob), dan.private.call(BOB, options)]);
    expect(ours.warnings).toEqual([{ code: 149, text: "SIP INFO request pending" }]);
    await expect.poll(() => dan.received("INFO").map(textOf).join()).toMatch(/<alert-ind[^>]*>\s*<mcpttBoolean>false/);
    for (const call of [ours, theirs]) expect(call).toMatchObject({ priority: "emergency", alert: false });
    await expectHeard(ours, bob, 1);
    expect(await refusalOf(bob.private.call(DAN, { priority: "emergency" }))).toBe("403 by 6.3.3.1.13.2");
  });
});

describe("first-to-answer calls", () => {
  test("all ring with one 183, the first to answer wins, and the others get CANCEL", async () => {
    const [ann, bob, cat, dan] = await crew(1, 2, 3, 4);
    let rings = 0;
    const calling = ann.private.firstToAnswer([BOB, CAT, DAN, EVE], { onRinging: () => rings++ });
    const [forBob, forCat, forDan] = await Promise.all([bob, cat, dan].map(nextRing));
    await expect.poll(() => rings).toBe(1);
    forDan.decline();
    await Promise.all([once(forBob, "cancelled"), forCat.accept()]);
    const ours = await calling;
    expect([ours.kind, ours.peer, progress(ann)]).toEqual(["first-to-answer", CAT, [183]]);
    await expectHeard(ours, cat, 1);
  });

  test("of two who answer together exactly one wins, and the other is told why", async () => {
    const [ann, bob, cat] = await crew(1, 2, 3);
    const calling = ann.private.firstToAnswer([BOB, CAT]);
    const invitations = await Promise.all([bob, cat].map(nextRing));
    const calls = await Promise.all(invitations.map((invitation) => invitation.accept()));
    const ours = await calling;
    const [winner, loser] = ours.peer === BOB ? [bob, cat] : [cat, bob];
    const lost = calls[loser === bob ? 0 : 1];
    await expectHeard(ours, winner, 1);
    expect([await lost.ended, lost.releaseReason]).toEqual(["released", "not selected for call"]);
    expect([winner.calls.length, loser.heard]).toEqual([1, []]);
  });

  test("the profile filters the list, and one entry left makes a private call", async () => {
    const [eve, bob, cat, dan] = await crew(5, 2, 3, 4);
    const calling = refusalOf(eve.private.firstToAnswer([BOB, CAT, DAN]));
    for (const invitation of await Promise.all([bob, cat].map(nextRing))) invitation.decline();
    expect(await calling).toBe("480/110 by 11.1.1.4.2 all refused");
    const [theirs, ours] = await Promise.all([nextCall(bob), eve.private.firstToAnswer([DAN, BOB])]);
    expect([theirs.kind, ours.peer, dan.received("INVITE")]).toEqual(["private", BOB, []]);
    await expectHeard(ours, bob, 1);
  });

  test("a call to a functional alias rings its holders", async () => {
    const [ann, bob, cat, dan] = await crew(1, 2, 3, 4);
    expect(await refusalOf(ann.private.callAlias(DUTY))).toBe("403/145 by 11.1.1.4.2 12a");
    await Promise.all([bob, cat].map((radio) => radio.aliases.activate(DUTY)));
    const calling = ann.private.callAlias(DUTY);
    const [forBob, forCat] = await Promise.all([bob, cat].map(nextRing));
    await Promise.all([once(forCat, "cancelled"), forBob.accept()]);
    const ours = await calling;
    expect([ours.peer, dan.received("INVITE")]).toEqual([BOB, []]);
    await expectHeard(ours, bob, 1);
  });
});

describe("ambient listening", () => {
  /** The listener tries the floor and speech without it; the heard radio's speech, sent later, shows that neither came. */
  async function expectOneWay(listening, heard, listener: TestRadio) {
    const leaked = [];
    heard.on("frame", (frame) => leaked.push(frame));
    await expect.poll(() => heard.floorState).toBe("has-permission");
    await expect(listening.requestFloor()).rejects.toMatchObject({ reason: "denied" });
    expect(await listening.send(framesOf(9, 5), { ignoreFloor: true })).toBe(5);
    await expectHeard(heard, listener, 1);
    await expectHeard(heard, listener, 2);
    expect([leaked, heard.floorState]).toEqual([[], "has-permission"]);
  }

  test("remote: the heard radio answers unseen, talks one way, and may not hang up", async () => {
    const [ann, bob] = await Promise.all([signIn(1), signIn(2, { answerMode: "manual" })]);
    const [heard, listening] = await Promise.all([nextCall(bob, "microphone"), ann.private.listenTo(BOB)]);
    expect(listening).toMatchObject({ kind: "ambient-listening", ambient: "listening", peer: BOB, mayHangUp: true });
    expect(header(sent(bob), "alert-info")).toBe("<file:///dev/null>");
    await expectOneWay(listening, heard, ann);
    await expect(heard.hangUp()).rejects.toThrow("Only the other party or the server");
    await listening.hangUp();
    expect([await heard.ended, bob.calls, bob.events]).toEqual(["released", [], []]);
    expect((await ambientAttempts(cluster)).at(-1)).toEqual({ listener: ANN, heard: BOB, refusedBy: "" });
  });

  test("local: the caller is heard, and either may hang up", async () => {
    const [ann, bob] = await crew(1, 2);
    const [listening, heard] = await Promise.all([nextCall(bob), ann.private.beHeardBy(BOB)]);
    expect([heard.ambient, heard.mayHangUp, listening.ambient]).toEqual(["heard", true, "listening"]);
    await expectOneWay(listening, heard, bob);
    await listening.hangUp();
    expect(await heard.ended).toBe("released");
    expect((await ambientAttempts(cluster)).at(-1)).toEqual({ listener: BOB, heard: ANN, refusedBy: "" });
  });

  test("by the CLI, whose heard radio prints nothing", async () => {
    const clip = fileURLToPath(new URL("../../packages/cli/demo/radio-check.awb", import.meta.url));
    const as = (n: number, ...args: string[]) =>
      runCli(cluster, [...args, "--user", publicId(n), "--password", PASSWORD]);
    const heard = as(2, "listen", "--microphone", clip);
    await heard.prints("listening");
    const listener = as(1, "call", BOB, "--ambient", "remote");
    await listener.prints(`${BOB} is talking`);
    expect((await listener.interrupt()).status).toBe(0);
    const ann = await signIn(1);
    await ann.private.listenTo(BOB);
    await expect.poll(() => ann.heard.length).toBeGreaterThan(0);
    expect((await heard.interrupt()).output).toMatch(/listening; Ctrl-C logs off\nlogged off\n$/);
    const cat = await signIn(3);
    const talker = as(1, "call", CAT, "--ambient", "local");
    await expect.poll(() => cat.heard.length).toBeGreaterThan(0);
    expect((await talker.interrupt()).status).toBe(0);
  });

  test.each([
    ["call-request-for-listened-to-client", (_, cat) => cat.private.call(BOB)],
    ["call-request-initiated-by-listened-to-client", (bob) => bob.private.call(CAT)],
  ])("another call ends it, and only the listener is told %s", async (reason, interrupt) => {
    const [ann, bob, cat] = await crew(1, 2, 3);
    const [heard, listening] = await Promise.all([nextCall(bob, "microphone"), ann.private.listenTo(BOB)]);
    await Promise.all([interrupt(bob, cat), heard.ended, listening.ended]);
    expect([listening.releaseReason, heard.releaseReason]).toEqual([reason, undefined]);
  });
});

test("every mcptt-info and resource list of these calls is valid against the schema", (context) => {
  const complaints = needSchemas(context);
  const parts = everyone.flatMap(({ sip }) =>
    sip.flatMap(({ message }) => (message.method === "PUBLISH" ? [] : message.parts)),
  );
  const bodies = parts
    .filter(({ type }) => /mcptt-info|resource-lists/.test(type))
    .map((part) => textOf({ parts: [part] }));
  // Each sign-in has a client ID of its own.
  const distinct = [...new Set(bodies.map((body) => body.replace(/urn:uuid:[\w-]+/, "urn:uuid:0")))];
  expect(distinct.join()).toMatch(/release-reason/);
  expect(distinct.flatMap(complaints)).toEqual([]);
});
