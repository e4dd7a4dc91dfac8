import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type PrivateCall, writeAwb } from "@mcptt/client";
import { periodAt, readKeyMaterial, sendCallKey } from "@mcptt/crypto";
import { readMedia } from "@mcptt/mcptt";
import pg from "pg";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { capture } from "../support/capture.ts";
import { runCli } from "../support/cli.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { EVERY_RIGHT, expectHeard, nextCall, nextRing, userWith } from "../support/private-calls.ts";
import { DOMAIN, framesOf, PASSWORD, publicId, radiosOn, type TestRadio, userId } from "../support/radios.ts";
import { INFO, infoXml, multipart, PARTICIPATING, sdpFor, tokenFor } from "../support/raw-mcptt.ts";
import { isRequest, rawRadio, verdict } from "../support/raw-radio.ts";
import { onSessionWith, requests } from "../support/sessions.ts";
import { endings } from "../support/talking.ts";

const SECRET = "the-master-secret-of-this-test-0123456789";
const fleet = { domain: DOMAIN, users: Array.from({ length: 40 }, (_, at) => userWith(at + 1, EVERY_RIGHT)) };
const encrypt = true;

let cluster: Cluster;
const radios = radiosOn(() => cluster);
let taken = 0;
/** Each test has users of its own. */
const signIn = (options = {}) => radios.signIn(++taken, { groups: [], ...options });
const onSession = (options = {}) => onSessionWith(radios.signIn)(++taken, { groups: [], ...options });

beforeAll(async () => {
  // So that no test meets the end of a key period, or of the wait for a Connect's Acknowledgement.
  const env = { MCPTT_KMS_SECRET: SECRET, MCPTT_KMS_PERIOD_SECONDS: String(2 ** 33), MCPTT_FLOOR_T55_MS: "4000" };
  cluster = await startCluster({ fleet, env });
});
afterEach(() => radios.signOutAll());
afterAll(() => cluster?.stop());

const askForKeys = (token: string, query = "") =>
  fetch(`${cluster.http}/kms/v1/keys${query}`, { headers: token ? { authorization: `Bearer ${token}` } : {} });
const keysOf = async (n: number, query = "") =>
  (await askForKeys(await tokenFor(cluster.http, `radio-${n}`), query)).json();

async function connect(caller: TestRadio, callee: TestRadio, options: object = { encrypt }) {
  const [answered, made] = await Promise.all([
    nextCall(callee),
    caller.private.call(callee.id, { implicitFloor: false, ...options }),
  ]);
  return { made, answered };
}

async function expectConversation(caller: TestRadio, made: PrivateCall, callee: TestRadio, answered: PrivateCall) {
  expect([made, answered]).toMatchObject([callee, caller].map(({ id }) => ({ encrypted: true, peer: id })));
  await expectHeard(made, callee, 1);
  await expectHeard(answered, caller, 2);
}

test("the callee recovers the caller's frames, a capture holds none of them, and tshark reads the MIKEY message", async (context) => {
  const crew = await Promise.all([signIn(), signIn(), signIn(), signIn()]);
  const [ann, bob, cat, dan] = crew;
  let [secret, clear]: Awaited<ReturnType<typeof connect>>[] = [];
  const signalling = await capture({ sip: [cluster.sipPort] }, async () => {
    [secret, clear] = await Promise.all([connect(ann, bob), connect(cat, dan, {})]);
  });
  const audio = crew.flatMap(({ sip }) =>
    sip
      .filter(({ direction, message }) => direction === "out" && message.method === "INVITE" && message.parts.length)
      .map(({ message }) => readMedia(message, { mayBeSecure: true }).audio.port),
  );
  const speech = await capture({ sip: [], audio }, () =>
    Promise.all([expectConversation(ann, secret.made, bob, secret.answered), expectHeard(clear.made, dan, 3)]),
  );
  expect([clear.made.encrypted, clear.answered.encrypted]).toEqual([false, false]);

  const [messages, packets] = await Promise.all([
    signalling.decode(context, ["mikey.csb_id", "mikey.id.data", "mikey.sakke.len", "mikey.sign.data"]),
    speech.decode(context),
  ]);
  const keyed = messages.filter(({ get }) => get("mikey.csb_id"));
  expect(new Set(keyed.map(({ to }) => to === cluster.sipPort))).toEqual(new Set([true, false]));
  for (const { all, get, complaints } of keyed) {
    expect(all("mikey.id.data")).toEqual([ann.id, bob.id, `kms.${DOMAIN}`, `kms.${DOMAIN}`]);
    expect([get("mikey.sakke.len"), complaints]).toEqual(["273", []]);
    expect(get("mikey.sign.data")).toBe(keyed[0].get("mikey.sign.data"));
  }
  const keyId = keyed[0].get("mikey.csb_id");
  expect(keyId).toMatch(/^0x1[\da-f]{7}$/);

  const captured = (mark: number) =>
    framesOf(mark, 5).filter(({ data }) => packets.some(({ payload }) => payload.includes(data.subarray(0, 16))));
  expect([1, 2, 3].map((mark) => captured(mark).length)).toEqual([0, 0, 5]);
  const srtp = packets.filter(
    ({ payload }) => payload.length > 60 && payload.readUInt32BE(payload.length - 4) === +keyId,
  );
  const octets = (end: "from" | "to") =>
    new Set(srtp.filter((packet) => audio.includes(packet[end])).map(({ payload }) => payload.toString("hex")));
  expect(octets("from").size).toBe(10);
  expect(octets("to")).toEqual(octets("from"));
});

test("a changed, misaddressed, stale or replayed I_MESSAGE, or another caller's, is refused with warning 136", async () => {
  const bob = await signIn();
  const [n, other] = [++taken, ++taken];
  const raw = await rawRadio(cluster, n);
  expect((await raw.authorise()).status).toBe(200);
  const [own, others] = await Promise.all(
    [n, other].map(async (one) => readKeyMaterial(await keysOf(one), userId(one))),
  );
  const list = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="${bob.id}"/></list></resource-lists>`;
  async function call(message: Buffer) {
    const keyed = `RTP/SAVP 96\r\na=key-mgmt:mikey ${message.toString("base64")}`;
    const body = multipart({
      "application/sdp": sdpFor(raw.media).replace("RTP/AVP 96", keyed),
      [INFO]: infoXml({ "session-type": "private" }),
      "application/resource-lists+xml": list,
    });
    return verdict(await raw.outcome(raw.request("INVITE", PARTICIPATING, raw.inviteFields, body)));
  }
  const REFUSED = "488 136 authentication of the MIKEY-SAKKE I_MESSAGE failed";
  const { message } = sendCallKey(own, bob.id, Date.now());
  const changed = Buffer.from(message).fill(message[30] ^ 1, 30, 31);
  const bad = [
    changed,
    sendCallKey(own, userId(other), Date.now()).message,
    sendCallKey(own, bob.id, Date.now() - 600_000).message,
    sendCallKey(others, bob.id, Date.now()).message,
  ];
  for (const one of bad) expect(await call(one)).toBe(REFUSED);
  expect(bob.calls).toEqual([]);
  expect([await call(message), await call(message)]).toEqual(["200", REFUSED]);
  expect(bob.calls).toMatchObject([{ encrypted: true, peer: userId(n) }]);

  // On a pre-established session the call has been answered by then, so it is released.
  await bob.calls[0].hangUp();
  raw.respond(await raw.take(isRequest("BYE")), 200);
  await bob.preEstablish();
  await bob.setAnswerMode("automatic");
  expect(await call(message)).toBe("200");
  const bye = await raw.take((one) => isRequest("BYE")(one) && one.body !== "");
  raw.respond(bye, 200);
  expect(bye.body).toContain("authentication of the MIKEY-SAKE I_MESSAGE failed");
  expect([bob.calls, bob.preEstablished]).toEqual([[], true]);
});

test("first-to-answer: the winner's key comes back in the answer, or in Connect", async () => {
  const [ann, bob, cat] = await Promise.all([signIn(), onSession(), signIn()]);
  for (const preEstablished of [false, true]) {
    if (preEstablished) await ann.preEstablish().then(() => ann.setAnswerMode("automatic"));
    ann.sip.length = 0;
    const ringing = Promise.all([nextRing(bob), nextRing(cat)]);
    const placed = ann.private.firstToAnswer([bob.id, cat.id], { encrypt, implicitFloor: false });
    const [invitation] = await ringing;
    expect(invitation.encrypted).toBe(true);
    const answered = (await invitation.accept()) as PrivateCall;
    await expectConversation(ann, await placed, bob, answered);
    await (await placed).hangUp();
    await answered.ended;
  }
  expect(requests(ann)).toEqual(["out REFER", "out REFER"]);
});

test("pre-established sessions carry the key by REFER and Connect, and a clear call after that", async () => {
  const [ann, bob] = await Promise.all([onSession(), onSession()]);
  const { made, answered } = await connect(ann, bob);
  await expectConversation(ann, made, bob, answered);
  expect([requests(ann), requests(bob)]).toEqual([["out REFER"], []]);
  await made.hangUp();
  await answered.ended;
  const clear = await connect(ann, bob, {});
  expect([clear.made.encrypted, clear.answered.encrypted]).toEqual([false, false]);
  await expectHeard(clear.made, bob, 3);
});

test("a callee whose session has another packing is invited, in the caller's; full duplex, an emergency and ambient listening", async () => {
  const [ann, bob] = await Promise.all([signIn({ packing: "bandwidth-efficient" }), onSession()]);
  const { made, answered } = await connect(ann, bob, { encrypt, fullDuplex: true });
  await made.upgrade("emergency");
  await expect.poll(() => answered.priority).toBe("emergency");
  await expectConversation(ann, made, bob, answered);
  await made.hangUp();
  await answered.ended;
  const [heard, listening] = await Promise.all([
    nextCall(bob, "microphone"),
    ann.private.listenTo(bob.id, { encrypt }),
  ]);
  expect([heard.encrypted, listening.encrypted]).toEqual([true, true]);
  await expectHeard(heard, ann, 3);
});

test("`mcptt call --private --encrypt` and `mcptt listen` carry speech, and show that the call is protected", async () => {
  const [caller, callee] = [++taken, ++taken];
  const as = (n: number) => ["--user", publicId(n), "--password", PASSWORD];
  const [said, heard] = ["said.awb", "heard.awb"].map((name) => join(cluster.dataDir, name));
  writeFileSync(said, writeAwb(framesOf(4, 10)));
  const listener = runCli(cluster, ["listen", "--record", heard, ...as(callee)]);
  await listener.prints("listening");
  const flags = ["--private", "--encrypt", "--play", said, "--duration", "600"];
  const call = runCli(cluster, ["call", userId(callee), ...flags, ...as(caller)]);
  await call.prints(`${userId(callee)}: encrypted end to end`);
  await call.prints("said 0.2 s");
  await listener.prints("floor idle");
  const [called, listened] = await Promise.all([call.interrupt(), listener.interrupt()]);
  expect([called.status, listened.status]).toEqual([0, 0]);
  expect(listened.output).toContain(`${userId(caller)}: encrypted end to end`);
  expect(readFileSync(heard)).toEqual(readFileSync(said));
  expect(await runCli(cluster, ["call", `sip:fire@${DOMAIN}`, "--encrypt", ...as(caller)]).done).toEqual({
    status: 1,
    output: "--encrypt needs --private: a group call cannot be encrypted\n",
  });
});

test("speech is heard again after kill -9 of media, with one party on a pre-established session", async () => {
  const [ann, bob] = await Promise.all([signIn(), onSession()]);
  const { made, answered } = await connect(ann, bob);
  await expectHeard(made, bob, 1);
  await cluster.kill("media");
  await cluster.whenReady();
  // What is said before the new process has the call is lost.
  const hearsMore = async () => {
    await made.talk(framesOf(9, 5)).catch(() => {});
    return bob.heard.some(({ data }) => data[0] === 9);
  };
  await expect.poll(hearsMore, { timeout: 45_000 }).toBe(true);
  expect([made.encrypted, answered.encrypted, endings(ann, bob)]).toEqual([true, true, []]);
});

describe("the key server", () => {
  test("gives a token's owner its own keys for the present period, whatever it asks for, and nobody else any", async () => {
    const [n, gone] = [++taken, ++taken];
    const keys = await keysOf(n, `?user=${userId(1)}&period=7`);
    expect(keys).toMatchObject({ user: userId(n), period: periodAt(keys, Date.now()) });
    expect(() => readKeyMaterial(keys, userId(n))).not.toThrow();

    const token = await tokenFor(cluster.http, `radio-${gone}`);
    const [header, , signature] = token.split(".");
    const forged = [header, (await tokenFor(cluster.http, `radio-${n}`)).split(".")[1], signature].join(".");
    const statuses = (...tokens: string[]) => Promise.all(tokens.map(async (one) => (await askForKeys(one)).status));
    expect(await statuses("", forged, cluster.adminToken, token)).toEqual([401, 401, 401, 200]);
    await cluster.apply({ ...fleet, users: fleet.users.filter(({ id }) => id !== userId(gone)) });
    expect(await statuses(token)).toEqual([403]);
  });

  test("has a secret that is in no other process's environment", (context) => {
    context.skip(!existsSync("/proc/self/environ"), "there is no /proc");
    // Postgres may run as another user, and is given two variables of its own.
    const holders = cluster
      .processes()
      .filter(({ service, pid }) => service !== "postgres" && readFileSync(`/proc/${pid}/environ`).includes(SECRET));
    expect(holders.map(({ service }) => service)).toEqual(["management"]);
  });

  test("has a secret and keys that are in no table and no log", async () => {
    const { decryptionKey, signingKey } = await keysOf(1);
    const database = new pg.Client(cluster.databaseUrl);
    await database.connect();
    onTestFinished(() => database.end());
    const tables = await database.query(
      "SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname !~ '^(pg_|information_)'",
    );
    let kept = cluster.logs() + cluster.output() + readFileSync(join(cluster.dataDir, "cluster.json"));
    for (const { name } of tables.rows)
      kept += JSON.stringify((await database.query(`SELECT t::text FROM ${name} t`)).rows);
    // A bytea is shown in hexadecimal.
    const isKept = (text: string) => kept.includes(text) || kept.includes(Buffer.from(text).toString("hex"));
    expect([userId(1), SECRET, decryptionKey, signingKey].map(isKept)).toEqual([true, false, false, false]);
  });
});
