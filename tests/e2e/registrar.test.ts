import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { userAddress } from "@mcptt/runtime";
import pg from "pg";
import { expect, test, vi } from "vitest";
import { edgeRig } from "../support/edge-rig.ts";
import { needTool } from "../support/needs.ts";

const rig = edgeRig({ restarts: true, env: { MCPTT_SIP_MIN_EXPIRES: "2", MCPTT_FAILED_SIGN_INS_PER_ADDRESS: "40" } });
const signalsFor = ({ user }) => rig.probe.overhear(userAddress(`sip:${user.replace("radio", "user")}@mcptt.test`));
const signal = async (heard, name) =>
  (await heard.take(({ payload }) => payload.value.kind?.$case === name)).payload.value.kind.value;
const expectStranger = async (socket) =>
  expect((await socket.ask("PUBLISH", rig.probeUri)).get("Warning")).toContain("Not registered");

test("both algorithms are offered, MD5 first, and each signs in under both user names", async () => {
  const radio = await rig.socket();
  const challenge = await radio.register({
    Authorization: 'Digest username="x",realm="mcptt.test",nonce="",response=""',
  });
  expect(challenge.all("WWW-Authenticate")).toEqual(
    ["MD5", "SHA-256"].map((name) => expect.stringMatching(new RegExp(`algorithm=${name}, qop="auth"$`))),
  );
  for (const algorithm of ["MD5", "SHA-256"]) {
    for (const username of [radio.user, `${radio.user}@mcptt.test`]) {
      const ok = await radio.register({ Expires: 4294967295 }, { algorithm, username });
      expect(ok.all("Contact")).toEqual([`<sip:${radio.user}@${radio.local}>;expires=3600`]);
    }
  }
});

test("SIPp signs in with its own digest", async (context) => {
  const sipp = needTool(context, "sipp");
  const { user } = await rig.socket();
  const register = (cseq, extra) => `<send retrans="500"><![CDATA[
    REGISTER sip:mcptt.test SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:${user}@mcptt.test>;tag=1
    To: <sip:${user}@mcptt.test>
    Call-ID: [call_id]
    CSeq: ${cseq} REGISTER
    Contact: <sip:${user}@[local_ip]:[local_port]>
    ${extra}
    Content-Length: 0

  ]]></send>`;
  const scenario = join(rig.cluster.dataDir, "register.xml");
  writeFileSync(
    scenario,
    `<?xml version="1.0"?><scenario name="register">${register(1, "Expires: 60")}<recv response="401" auth="true"/>
    ${register(2, `[authentication username=${user} password=secret]`)}<recv response="200"/></scenario>`,
  );
  const args = [rig.cluster.sip, "-sf", scenario, "-m", "1", "-i", "127.0.0.1", "-ci", "127.0.0.1", "-nostdin"];
  const { stdout } = await promisify(execFile)(sipp, args, { timeout: 30_000 });
  expect(stdout).toMatch(/Successful call +\| +\d+ +\| +1/);
});

test("a wrong password, an unknown user and another user's name look the same", async () => {
  const [known, other, unknown] = [await rig.socket(), await rig.socket(), await rig.socket({ user: "ghost" })];
  const answers = [
    await known.register({}, { password: "guess" }),
    await known.register({}, { username: other.user }),
    await unknown.register(),
  ];
  expect(answers.map((one) => [one.status, one.get("Warning")])).toEqual(
    Array(3).fill([403, '399 mcptt.test "Wrong user name or password"']),
  );
  await expectStranger(known);
});

test("credentials work once, and only from their own flow", async () => {
  const radio = await rig.socket();
  const elsewhere = await rig.socket({ user: radio.user });
  const credentials = await radio.credentials();
  const attempt = async (socket, nc) => {
    const response = await socket.register({ Authorization: credentials(nc) });
    return response.get("WWW-Authenticate")?.match(/stale=true/)?.[0] ?? response.status;
  };
  expect(await attempt(radio, "00000001")).toBe(200);
  expect(await attempt(radio, "00000001")).toBe("stale=true");
  expect(await attempt(elsewhere, "00000002")).toBe("stale=true");
  expect(await attempt(radio, "00000002")).toBe(200);
});

test("guessing locks out that user at that address, but not its registered radio or anybody else", async () => {
  const radio = await rig.radio();
  const guesser = await rig.socket({ user: radio.user });
  for (let n = 0; n < 10; n++) await guesser.register({}, { password: `guess-${n}` });
  const locked = await guesser.register();
  expect([locked.status, locked.get("Retry-After")]).toEqual([403, "60"]);
  for (const socket of [radio, await rig.socket(), await rig.socket({ user: radio.user, host: "127.0.0.4" })]) {
    expect((await socket.register()).status).toBe(200);
  }
});

test("guessing across users locks out that address, for SIP and for tokens, but not its registered radio", async () => {
  const host = "127.0.0.15";
  const token = (username: string, password: string, localAddress = host) =>
    new Promise((resolve, reject) => {
      const headers = { "content-type": "application/x-www-form-urlencoded" };
      request(`${rig.cluster.http}/idms/token`, { method: "POST", headers, localAddress }, (response) =>
        resolve(response.resume().statusCode),
      )
        .on("error", reject)
        .end(String(new URLSearchParams({ grant_type: "password", username, password })));
    });
  const [radio, late] = [await rig.socket({ host }), await rig.socket({ host })];
  expect((await radio.register()).status).toBe(200);
  for (let n = 0; n < 40; n++) {
    await (await rig.socket({ user: `nobody-${n}`, host })).register({}, { password: "guess" });
    expect(await token(`nobody-${n}`, "guess")).toBe(400);
  }
  expect((await late.register()).get("Warning")).toContain("Too many failed sign-ins");
  expect((await radio.register()).status).toBe(200);
  expect([await token(late.user, "secret"), await token(late.user, "secret", "127.0.0.6")]).toEqual([429, 200]);
});

test("a registration expires, and the participating function is told", async () => {
  const radio = await rig.radio();
  const heard = await signalsFor(radio);
  expect((await radio.register({ Expires: 1 })).get("Min-Expires")).toBe("2");
  await radio.register({ Expires: 2 });
  expect(await signal(heard, "registrationEnded")).toEqual({ registration: radio.flow.registration });
  await expectStranger(radio);
});

test("a radio that moves keeps its registration and loses its old flow; one that leaves loses both", async () => {
  const instance = ';+sip.instance="<urn:uuid:1>"';
  const before = await rig.radio({}, { Contact: `<sip:a@127.0.0.1:1>${instance}` });
  const after = await rig.radio({ user: before.user }, { Contact: `<sip:a@127.0.0.1:2>${instance}` });
  expect(after.flow.registration).toBe(before.flow.registration);
  await expectStranger(before);
  // An edge does not wait long for Postgres to name the new flow, and then falls back on the old.
  const notify = () => void rig.probe.request("NOTIFY", before.flow.contact, before.flow);
  const attempt = () => after.items.find(({ method }) => method === "NOTIFY") ?? notify();
  expect((await vi.waitUntil(attempt, { interval: 250, timeout: 20_000 })).line).toBe(
    "NOTIFY sip:a@127.0.0.1:2 SIP/2.0",
  );
  expect((await after.register({ Contact: "*", Expires: 0 })).all("Contact")).toEqual([]);
  await expectStranger(after);
});

test.for(["udp", "tcp"])(
  "a %s flow passes to the user who registered on it last, and the other is reached once it registers anew",
  async (transport) => {
    const same = { "Call-ID": `passing-${transport}` };
    const place = { transport, host: "127.0.0.6" };
    const first = await rig.radio(place, same);
    const heard = await signalsFor(first);
    const changes = await rig.probe.overhear(`sip-edge/registration/${first.aor}`);
    await first.close();
    const second = await rig.radio({ ...place, port: first.port });
    expect(second.flow.aor).toBe(second.aor);
    await signal(changes, "flowTaken");
    // The query is decided after that signal.
    const query = await (await rig.socket({ user: first.user })).register({ Contact: undefined });
    expect(query.all("Contact")).toHaveLength(1);

    const missed = rig.probe.request("MESSAGE", first.flow.contact, first.flow);
    await rig.probe.take(missed.callId, 503);
    expect(second.items.filter(({ callId }) => callId === missed.callId)).toEqual([]);

    const back = await rig.radio({ ...place, user: first.user }, { ...same, CSeq: "9 REGISTER" });
    expect(back.flow.registration).toBe(first.flow.registration);
    const { callId } = rig.probe.request("MESSAGE", first.flow.contact, first.flow);
    back.respond(await back.take((one) => one.callId === callId), 200);
    await rig.probe.take(callId, 200);
    expect(heard.items.map(({ payload }) => payload.value.kind?.$case)).not.toContain("registrationEnded");
  },
);

test("a new TCP connection from a registered port is a stranger", async () => {
  const radio = await rig.radio({ transport: "tcp", host: "127.0.0.5" });
  await radio.close();
  await expectStranger(await rig.socket({ transport: "tcp", host: "127.0.0.5", port: radio.port }));
});

test("TS 24.379 7.3.2: only the user's own token authorises, and no secret is stored or logged", async () => {
  const [radio, other] = [await rig.socket(), await rig.socket()];
  const heard = await signalsFor(radio);
  const registerWithTokenOf = async ({ user: username }, clientId) => {
    const form = new URLSearchParams({ grant_type: "password", username, password: "secret" });
    const { access_token } = await (
      await fetch(`${rig.cluster.http}/idms/token`, { method: "POST", body: form })
    ).json();
    const body = `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><mcptt-access-token>${access_token}</mcptt-access-token><mcptt-client-id>${clientId}</mcptt-client-id></mcptt-Params></mcpttinfo>`;
    expect((await radio.register({ "Content-Type": "application/vnd.3gpp.mcptt-info+xml" }, { body })).status).toBe(
      200,
    );
    return access_token;
  };
  await registerWithTokenOf(other, "urn:uuid:borrowed");
  const token = await registerWithTokenOf(radio, "urn:uuid:own");
  expect(await signal(heard, "tokenRegistered")).toMatchObject({ clientId: "urn:uuid:own", flow: { aor: radio.aor } });

  const database = new pg.Client(rig.cluster.databaseUrl);
  await database.connect();
  const { rows } = await database.query(
    "SELECT data FROM sip_edge.events UNION ALL SELECT entry || envelopes FROM sip_edge.journal",
  );
  await database.end();
  const stored = Buffer.concat(rows.map(({ data }) => data)).toString() + rig.cluster.logs("sip-edge");
  expect(stored).toContain("urn:uuid:own");
  for (const secret of [token, "Digest ", "cnonce"]) expect(stored).not.toContain(secret);
});

test("a registration outlives a restart of the whole cluster", async () => {
  const radio = await rig.radio();
  await rig.cluster.restart();
  await expect.poll(() => rig.probe.bus.connected).toBe(true);
  expect(await rig.flowOf(radio)).toEqual(radio.flow);
});
