import { headerList } from "@mcptt/sip";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { startCore } from "../support/kamailio-core.ts";
import { needTool } from "../support/needs.ts";
import * as presence from "../support/presence-peer.ts";
import { fleetOf, framesOf, GROUP, publicId, radiosOn, userId } from "../support/radios.ts";
import {
  ICSI,
  INFO,
  infoXml,
  MULTIPART,
  multipart,
  PARTICIPATING,
  settingsXml,
  tokenFor,
} from "../support/raw-mcptt.ts";
import { rawSip } from "../support/raw-sip.ts";

const CORE = "127.0.0.10";
const CSCF = `sip:${CORE}:7001`;
/** Plays the core until Kamailio takes its port. */
let core: Awaited<ReturnType<typeof rawSip>>;
let cluster: Cluster;

beforeAll(async () => {
  core = await rawSip("", { host: CORE });
  cluster = await startCluster({
    fleet: fleetOf(9),
    trust: [CORE, presence.CORE],
    flags: ["--no-registrar", "--outbound-proxy", `sip:${core.local}`],
  });
  core.target = cluster.sip;
});
afterAll(async () => {
  await core?.close();
  await cluster?.stop();
});

describe("7.3.2", () => {
  function register(n: number, fields = {}, body = "") {
    const usual = { From: `<${CSCF}>;tag=cscf`, To: `<${publicId(n)}>`, Contact: `<${CSCF}>`, Expires: 600_000 };
    return core.ask("REGISTER", `sip:${cluster.sip}`, { ...usual, ...fields }, body);
  }

  /** A third-party REGISTER that encloses the radio's own, and the core's answer to it. */
  async function registerWithToken(n: number, { owner = n, ...fields } = {}) {
    const token = await tokenFor(cluster.http, `radio-${owner}`);
    const info = infoXml({ "mcptt-access-token": token, "mcptt-client-id": `urn:uuid:${n}` });
    const own = core.compose("REGISTER", "sip:mcptt.test", { To: `<${publicId(n)}>`, "Content-Type": INFO }, info);
    const answer = core.compose("REGISTER", "sip:mcptt.test").text.replace(/.*/, "SIP/2.0 200 OK");
    const body = multipart({ "message/sip": answer, "Message/SIP": own.text });
    return register(n, { "Content-Type": MULTIPART, ...fields }, body);
  }

  const asUser = (n: number) => ({ "P-Asserted-Identity": `<${publicId(n)}>`, "P-Asserted-Service": ICSI });
  /** 7.3.4: settings without a token are taken only from a client that is bound. */
  async function isBound(n: number, info = {}) {
    const body = multipart({ [INFO]: infoXml(info), "application/poc-settings+xml": settingsXml(`urn:uuid:${n}`) });
    const fields = { ...asUser(n), Event: "poc-settings", "Content-Type": MULTIPART };
    return (await core.ask("PUBLISH", PARTICIPATING, fields, body)).status === 200;
  }

  const routed = new Set<string>();
  /** The route of a new request for the user, which a repeat of the last must not pass for. */
  async function routeTo(n: number) {
    const info = infoXml({ "mcptt-request-uri": userId(n), "mcptt-calling-user-id": userId(1) });
    const sent = core.request("MESSAGE", "sip:terminating@mcptt.test", { "Content-Type": INFO }, info);
    const message = await core.take(
      ({ line, callId }) => line === `MESSAGE ${publicId(n)} SIP/2.0` && !routed.has(callId),
    );
    routed.add(message.callId);
    core.respond(message, 200);
    await core.final(sent);
    return message.all("Route").join(", ");
  }

  test("the token in the enclosed REGISTER binds, a refresh may name another S-CSCF, and Expires 0 unbinds", async () => {
    expect(await isBound(4)).toBe(false);
    expect((await registerWithToken(4)).get("Expires")).toBe("600000");
    await expect.poll(() => isBound(4)).toBe(true);
    // An edge does not wait long for Postgres to name the S-CSCF.
    await expect.poll(() => routeTo(4)).toBe(`<sip:${core.local};lr>, <${CSCF};lr>`);

    expect((await register(4, { Contact: `<sip:${CORE}:7002>` })).status).toBe(200);
    await expect.poll(() => routeTo(4)).toBe(`<sip:${core.local};lr>, <sip:${CORE}:7002;lr>`);
    expect((await register(4, { Expires: 0 })).status).toBe(200);
    await expect.poll(() => isBound(4)).toBe(false);
  });

  test("expiry unbinds a client that signed in by PUBLISH", async () => {
    await register(5);
    expect(await isBound(5, { "mcptt-access-token": await tokenFor(cluster.http, "radio-5") })).toBe(true);
    await register(5, { Expires: 1 });
    await expect.poll(() => isBound(5), { interval: 200 }).toBe(false);
  });

  test("expiry deaffiliates, and a watcher is told", async ({ onTestFinished }) => {
    const peers = presence.presencePeersOn(() => cluster);
    onTestFinished(peers.closeAll);
    const [client, watcher] = await Promise.all([peers.core(publicId(9)), peers.core("sip:partner@mcptt.test")]);
    await registerWithToken(9);
    await expect.poll(() => isBound(9)).toBe(true);
    const parts = [presence.info(userId(9)), presence.pidf(userId(9), "urn:uuid:9", `group="${GROUP}"`)];
    expect((await client.ask("PUBLISH", "participating", parts)).status).toBe(200);
    await watcher.ask("SUBSCRIBE", "terminating", [presence.info(userId(9), userId(9))]);
    let notify = await watcher.notified('status="affiliated"');
    await register(9, { Expires: 1 });
    while (notify.body.includes(GROUP)) notify = await watcher.notified("<presence");
    expect(notify.get("Subscription-State")).toMatch(/^active/);
  });

  test("another user's token binds nobody", async () => {
    expect((await registerWithToken(6, { owner: 7 })).status).toBe(200);
    expect([await isBound(6), await isBound(7)]).toEqual([false, false]);
  });

  test("one that cannot be used is refused with its cause", async () => {
    const garbled = await register(8, { "Content-Type": "message/sip" }, "REGISTER");
    expect([garbled.status, garbled.get("Warning")]).toEqual([400, expect.stringContaining("message/sip")]);
    expect((await register(8, { Contact: undefined })).get("Warning")).toContain("S-CSCF's Contact");
    await register(8, { "Call-ID": "one", CSeq: "9 REGISTER" });
    expect((await register(8, { "Call-ID": "one", CSeq: "8 REGISTER", Expires: 0 })).status).toBe(500);
  });

  test("with the registrar off, nobody but the core registers", async () => {
    const radio = await rawSip(cluster.sip, { user: "radio-9" });
    const refusal = await radio.ask("REGISTER", "sip:mcptt.test", { To: `<${publicId(9)}>` });
    await radio.close();
    expect([refusal.status, refusal.get("Warning")]).toEqual([403, expect.stringContaining("no registrar")]);
  });
});

test("a whole call goes through Kamailio with the example configuration", async (context) => {
  const kamailio = needTool(context, "kamailio");
  await core.close();
  const proxy = await startCore(kamailio, core, cluster, ["radio-1", "radio-2", "radio-3"]);
  const { signIn, signInMany, signOutAll } = radiosOn(() => ({ sip: core.local, http: cluster.http }));
  context.onTestFinished(async ({ task }) => {
    await signOutAll();
    await proxy.stop();
    if (task.result?.errors) console.error(proxy.log());
  });
  const localAddress = "127.0.0.3";
  await expect(signIn(1, { localAddress, password: "wrong" })).rejects.toThrow();
  const [ann, bob, cat] = await signInMany(3, { localAddress });

  const [first, second] = [framesOf(1, 10), framesOf(2, 10)];
  const call = await ann.call(GROUP);
  const [bobs] = await Promise.all([bob.joined(), cat.joined()]);
  await call.talk(first);
  await expect.poll(() => bob.events.at(-1)).toBe("idle");
  await bobs.talk(second);
  await expect.poll(() => cat.heard).toEqual([...first, ...second]);
  await expect.poll(() => ann.heard).toEqual(second);
  const [invite] = bob.received("INVITE");
  expect(headerList(invite, "record-route")[0]).toContain(core.local);
  expect(invite.via[0]).toContain(core.local);

  // Cat only leaves the core. Its third-party REGISTER is what takes her out of the call.
  await call.hangUp();
  const other = await rawSip(core.local, { host: localAddress, user: "radio-3" });
  expect((await other.register({ Contact: "*", Expires: 0 })).status).toBe(200);
  await other.close();
  await expect.poll(() => bob.events.at(-1)).toMatch(/^ended/);
  expect(bob.received("BYE")[0].via[0]).toContain(core.local);
});
