import { parseFleet } from "@mcptt/management/fleet-file";
import { readGroupDocument, readUserProfile } from "@mcptt/mcptt";
import { textPart } from "@mcptt/sip";
import { createRemoteJWKSet, jwtVerify } from "jose";
import * as openid from "openid-client";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { fleetOf, GROUP, PASSWORD, publicId, userId } from "../support/radios.ts";
import { INFO, infoXml, MULTIPART, multipart, PARTICIPATING, tokenFor } from "../support/raw-mcptt.ts";
import { isRequest, rawRadio, verdict } from "../support/raw-radio.ts";
import { beginSignIn, REDIRECT_URI, relyingParty } from "../support/relying-party.ts";
import { expectValid } from "../support/schema.ts";

const id = (name: string) => `sip:${name}@mcptt.test`;
const group = (name: string, members: unknown[], more = {}) => ({ id: id(name), kind: "chat", members, ...more });
const MARKUP = `<b a="1">&amp; ]]> Zoë`;

// Tests change only their own users and groups, so the fleet is never put back.
const fleet = {
  ...fleetOf(12, [
    group("detailed", [userId(1), { id: userId(2), priority: 9, required: true, mayInitiate: false }], {
      name: MARKUP,
      maxTalkers: 2,
      hangTime: 1.5,
      allow: ["MCPTT-emergency-call", "conference-state", "anonymity"],
    }),
    group("north", [userId(2)]),
    group("joint", [], { constituents: [id("north"), id("detailed")] }),
    group("tagged", [userId(3)]),
    group("watched", [userId(4)]),
    group("later", []),
    group("lasting", [userId(5)]),
  ]),
  aliases: [{ id: id("duty"), users: [userId(1)] }],
};
const entry = (wanted: string) => [...fleet.users, ...fleet.groups].find((one) => one.id === wanted);
Object.assign(entry(userId(1)), {
  name: MARKUP,
  allow: ["private-call", "request-first-to-answer-call"],
  privateCallList: [userId(2)],
  implicitAffiliations: [id("detailed")],
});
Object.assign(entry(GROUP), { members: [userId(1), userId(2)] });
const change = (wanted: string, fields: object) => {
  Object.assign(entry(wanted), fields);
  return cluster.apply(fleet);
};

const groupPath = (name: string) => `org.openmobilealliance.groups/global/byGroupID/${id(name)}`;
const profilePath = (n: number) => `org.3gpp.mcptt.user-profile/users/${userId(n)}/mcptt-user-profile-0.xml`;
const uePath = (n: number) => `org.3gpp.mcptt.ue-config/users/${userId(n)}/urn:uuid:1`;
const SERVICE = "org.3gpp.mcptt.service-config/global/service-config.xml";
const INITIAL = "org.3gpp.mcptt.ue-init-config/users/sip:urn:uuid:1/urn:uuid:1";

const APP_URI = "org.example.ptt:/callback";

let cluster: Cluster;
beforeAll(async () => {
  const MCPTT_IDMS_CLIENTS = `mcptt-client=http://127.0.0.1/callback,app=${APP_URI}`;
  const env = { MCPTT_PRIORITY_EMERGENCY: "14", MCPTT_FLOOR_T1_MS: "2500", MCPTT_IDMS_CLIENTS };
  cluster = await startCluster({ fleet, env });
});
afterAll(() => cluster?.stop());

const tokenOf = (n: number) => tokenFor(cluster.http, `radio-${n}`);
const get = (path: string, token = cluster.adminToken, headers = {}) =>
  fetch(`${cluster.http}/xcap/${path}`, {
    headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
  });
const textAt = async (path: string) => (await get(path)).text();
const tagAt = async (path: string) => JSON.parse((await get(path)).headers.get("etag"));

async function restartManagement() {
  await cluster.kill("management");
  await cluster.whenReady();
}

describe("XCAP", () => {
  const documents = {
    [groupPath("detailed")]: "vnd.oma.poc.groups",
    [groupPath("joint")]: "vnd.oma.poc.groups",
    [profilePath(1)]: "vnd.3gpp.mcptt-user-profile",
    [profilePath(12)]: "vnd.3gpp.mcptt-user-profile",
    [uePath(1)]: "vnd.3gpp.mcptt-ue-config",
    [uePath(12)]: "vnd.3gpp.mcptt-ue-config",
    [SERVICE]: "vnd.3gpp.mcptt-service-config",
    [INITIAL]: "vnd.3gpp.mcptt-ue-init-config",
    "xcap-caps/global/index": "xcap-caps",
  };

  test("each kind of document has its media type, and is valid against its schema", async (context) => {
    const responses = await Promise.all(Object.keys(documents).map((path) => get(path)));
    expect(responses.map(({ headers }) => headers.get("content-type"))).toEqual(
      Object.values(documents).map((type) => `application/${type}+xml`),
    );
    expectValid(context, await Promise.all(responses.map((response) => response.text())));
  });

  test("our own readers find in the documents what the fleet says", async () => {
    const wanted = parseFleet(Buffer.from(JSON.stringify(fleet)), "fleet");
    for (const name of ["fire", "detailed", "joint"]) {
      const { document } = wanted.groups.find((one) => one.document.id === id(name));
      expect(readGroupDocument(textPart("application/xml", await textAt(groupPath(name))))).toEqual(document);
    }
    const profile = await textAt(profilePath(1));
    expect(readUserProfile(textPart("application/xml", profile))).toEqual({
      ...wanted.users[0].profile,
      publicId: userId(1),
    });
    expect(profile).toContain(
      `<MCPTTGroupInfo><entry index="0"><uri-entry>${id("detailed")}</uri-entry><display-name>&lt;b a=&quot;1&quot;&gt;&amp;amp; ]]&gt; Zoë</display-name></entry><entry index="1"><uri-entry>${GROUP}</uri-entry></entry></MCPTTGroupInfo>`,
    );
    expect(profile).toContain(`<FunctionalAliasList><entry index="0"><uri-entry>${id("duty")}<`);
  });

  test("the service configuration has the settings, and the initial one the way to everything else", async () => {
    const service = await textAt(SERVICE);
    expect(service).toContain("<T1-end-of-rtp-media>PT2.5S<");
    expect(service).toMatch(/<emergency-resource-priority><[^>]+>mcpttp<[^>]+><[^>]+>14</);
    const initial = await (await get(INITIAL, "")).text();
    const metadata = (await relyingParty(cluster.http)).serverMetadata();
    expect(initial).toContain(`<idms-auth-endpoint>${metadata.authorization_endpoint}<`);
    expect(initial).toContain(`<idms-token-endpoint>${metadata.token_endpoint}<`);
    expect(initial).toContain(`<GMS-URI>${PARTICIPATING}<`);
    expect(initial).toContain(`<CMS-XCAP-root-URI>${cluster.http}/xcap/<`);
  });

  test("a document is for its owner, its members and the administrator", async () => {
    const paths = [groupPath("detailed"), groupPath("joint"), profilePath(1), uePath(1), SERVICE];
    const statuses = (token: string) => Promise.all(paths.map(async (path) => (await get(path, token)).status));
    expect(await statuses(await tokenOf(1))).toEqual([200, 200, 200, 200, 200]);
    expect(await statuses(await tokenOf(2))).toEqual([200, 200, 403, 403, 200]);
    const outsider = await tokenOf(11);
    expect(await statuses(outsider)).toEqual([403, 403, 403, 403, 200]);
    expect(await statuses("")).toEqual([401, 401, 401, 401, 401]);
    expect((await get(SERVICE, "made-up")).headers.get("www-authenticate")).toBe('Bearer error="invalid_token"');
    await change(userId(11), { disabled: true });
    expect((await get(SERVICE, outsider)).status).toBe(403);
  });

  test("an entity tag changes with the document and with nothing else", async () => {
    const path = groupPath("tagged");
    const ifChanged = { "if-none-match": `"other", W/"${await tagAt(path)}"` };
    await change(userId(3), { maxClients: 2 });
    expect((await get(path, await tokenOf(3), ifChanged)).status).toBe(304);
    await change(userId(3), { name: "Renamed" });
    expect(await (await get(path, await tokenOf(3), ifChanged)).text()).toContain("Renamed");
  });

  test("another spelling of a path is the same document, and a wrong request is told why", async () => {
    const escaped = `org.openmobilealliance.groups/global/byGroup/${encodeURIComponent("SIP:fire@MCPTT.test")}?a=b`;
    expect(await tagAt(escaped)).toBe(await tagAt(groupPath("fire")));
    const wrong = [groupPath("none"), groupPath("%00"), "other/global/index", `${groupPath("fire")}/~~/group`];
    expect(await Promise.all(wrong.map(async (path) => (await get(path)).status))).toEqual([404, 404, 404, 501]);
    const put = await fetch(`${cluster.http}/xcap/${groupPath("fire")}`, { method: "PUT", body: "<group/>" });
    expect([put.status, put.headers.get("allow")]).toEqual([405, "GET, HEAD"]);
  });
});

describe("xcap-diff", () => {
  const LISTS = "application/resource-lists+xml";
  const listOf = (paths: string[]) =>
    `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>${paths.map((uri) => `<entry uri="${uri}"/>`).join("")}</list></resource-lists>`;

  async function watcher(n: number) {
    const radio = await rawRadio(cluster, n);
    const fields = { ...radio.identity, Event: "xcap-diff", Expires: 4294967295, "Content-Type": MULTIPART };
    const bodies: string[] = [];
    const answered = new Set<string>();
    /** What a client would hold after the NOTIFYs so far. */
    const held: Record<string, string> = {};
    async function take() {
      const notify = await radio.take(isRequest("NOTIFY"));
      radio.respond(notify, 200, radio.identity);
      if (answered.has(notify.get("CSeq"))) return;
      answered.add(notify.get("CSeq"));
      bodies.push(notify.body);
      const changes = /<document sel="(.*?)"(?: previous-etag="(.*?)")?(?: new-etag="(.*?)")?\/>/g;
      for (const [, path, previous, current] of notify.body.matchAll(changes)) {
        expect(previous).toBe(held[path]);
        held[path] = current;
      }
    }
    return {
      bodies,
      subscribe(paths: string[], token = "") {
        const info = token && { [INFO]: infoXml({ "mcptt-access-token": token }) };
        return radio.ask("SUBSCRIBE", PARTICIPATING, fields, multipart({ ...info, [LISTS]: listOf(paths) }));
      },
      bare: () => radio.ask("SUBSCRIBE", PARTICIPATING, { ...fields, "Content-Type": undefined }),
      /** Takes NOTIFYs until it holds the present entity tags of just these. */
      async holds(paths: string[]) {
        const wanted = await Promise.all(paths.map(async (path) => `${path} ${await tagAt(path)}`));
        const has = () => Object.entries(held).flatMap(([path, tag]) => (tag ? `${path} ${tag}` : []));
        while (has().sort().join() !== wanted.sort().join()) await take();
      },
    };
  }

  test("a radio hears of changes to what it may read, as that comes and goes", async (context) => {
    const radio = await watcher(4);
    const [profile, watched, later] = [profilePath(4), groupPath("watched"), groupPath("later")];
    const collection = profile.replace(/[^/]+$/, "");
    const listed = [collection, watched, later, SERVICE, profilePath(1), "nonsense"];
    expect(verdict(await radio.subscribe(listed, await tokenOf(4)))).toBe("200");
    await radio.holds([profile, watched, SERVICE]);
    await change(id("watched"), { hangTime: 9 });
    await radio.holds([profile, watched, SERVICE]);
    await change(id("later"), { members: [userId(4), userId(6)] });
    await radio.holds([profile, watched, later, SERVICE]);
    await change(userId(6), { name: "Another member" });
    await radio.holds([profile, watched, later, SERVICE]);
    await change(id("watched"), { members: [] });
    await radio.holds([profile, later, SERVICE]);
    expectValid(context, radio.bodies);
  });

  test("a subscription outlives management's death", async () => {
    const radio = await watcher(5);
    expect(verdict(await radio.subscribe([groupPath("lasting")]))).toBe("200");
    await radio.holds([groupPath("lasting")]);
    await restartManagement();
    await change(id("lasting"), { name: "Afterwards" });
    await radio.holds([groupPath("lasting")]);
  });

  test("another user's token, no list, or too long a list is refused", async () => {
    const radio = await watcher(7);
    expect((await radio.subscribe([SERVICE], await tokenOf(1))).status).toBe(403);
    expect(verdict(await radio.bare())).toBe(`400 No ${LISTS} body lists the documents`);
    expect((await radio.subscribe(Array(101).fill("a"))).status).toBe(413);
    expect(verdict(await radio.subscribe(["a".repeat(1025)]))).toBe("400 An <entry> is over 1024 characters");
  });
});

describe("OpenID Connect", () => {
  const invalidGrant = { error: "invalid_grant" };

  async function signedIn(n: number) {
    const signIn = await beginSignIn(cluster.http);
    const callback = await signIn.callbackFor(`radio-${n}`, PASSWORD);
    return { ...signIn, callback, tokens: await signIn.redeem(callback) };
  }

  test("a code with PKCE gives an access token that signs a radio in, though management dies half way", async () => {
    const signIn = await beginSignIn(cluster.http);
    await restartManagement();
    const tokens = await signIn.redeem(await signIn.callbackFor("radio-8", PASSWORD));
    expect(tokens.claims()).toMatchObject({ sub: publicId(8), mcptt_id: userId(8), acr: "3gpp:acr:password" });
    const { issuer, jwks_uri } = signIn.party.serverMetadata();
    const { payload } = await jwtVerify(tokens.access_token, createRemoteJWKSet(new URL(jwks_uri)), { issuer });
    expect(payload).toMatchObject({
      mcptt_id: userId(8),
      client_id: "mcptt-client",
      scope: "openid 3gpp:mc:ptt_service",
    });

    const radio = await rawRadio(cluster, 8);
    expect((await radio.authorise({ token: tokens.id_token })).status).toBe(403);
    expect(verdict(await radio.authorise({ token: tokens.access_token }))).toBe("200");
    expect((await get(profilePath(8), tokens.access_token)).status).toBe(200);
  });

  test("a code needs its verifier, and works once however it is raced", async () => {
    const signIn = await beginSignIn(cluster.http);
    const callback = await signIn.callbackFor("radio-8", PASSWORD);
    await expect(signIn.redeem(callback, openid.randomPKCECodeVerifier())).rejects.toMatchObject(invalidGrant);
    const outcomes = await Promise.allSettled([1, 2, 3].map(() => signIn.redeem(callback)));
    expect(outcomes.filter(({ status }) => status === "fulfilled")).toHaveLength(1);
  });

  test("a refresh token is replaced when used, and dies with the password or the user's standing", async () => {
    const [{ party, tokens }, other] = await Promise.all([signedIn(9), signedIn(10)]);
    const renewed = await openid.refreshTokenGrant(party, tokens.refresh_token);
    expect(renewed.refresh_token).not.toBe(tokens.refresh_token);
    expect((await get(profilePath(9), renewed.access_token)).status).toBe(200);
    await change(userId(9), { password: "another" });
    await expect(openid.refreshTokenGrant(party, renewed.refresh_token)).rejects.toMatchObject(invalidGrant);
    await change(userId(10), { disabled: true });
    await expect(openid.refreshTokenGrant(party, other.tokens.refresh_token)).rejects.toMatchObject(invalidGrant);
  });

  test("a wrong password shows the form again, with the name as text, and counts towards the limit", async () => {
    const signIn = await beginSignIn(cluster.http);
    const refused = await signIn.submit('"><script>', "guess");
    expect(refused.status).toBe(403);
    expect(refused.headers.get("content-security-policy")).toContain("frame-ancestors 'none'");
    expect(await refused.text()).toMatch(/password is wrong.*value="&#34;&#62;&#60;script&#62;"/s);
    for (let count = 0; count < 10; count++) await signIn.submit("radio-12", "guess");
    expect((await signIn.submit("radio-12", PASSWORD)).status).toBe(429);
  });

  test("no sign-in begins without PKCE, for an unknown client or redirect URI, or goes on without its cookie", async () => {
    const ask = (parameters: object) => {
      const usual = { client_id: "mcptt-client", response_type: "code", scope: "openid", redirect_uri: REDIRECT_URI };
      const query = new URLSearchParams({ ...usual, ...parameters });
      return fetch(`${cluster.http}/idms/auth?${query}`, { redirect: "manual" });
    };
    const pkce = { code_challenge: "a".repeat(43), code_challenge_method: "S256" };
    for (const weak of [{}, { ...pkce, code_challenge_method: "plain" }]) {
      expect((await ask(weak)).headers.get("location")).toContain(`${REDIRECT_URI}?error=invalid_request`);
    }
    for (const unknown of [
      { client_id: "other" },
      { client_id: "app" },
      { redirect_uri: "http://127.0.0.1/elsewhere" },
    ]) {
      const { status, headers } = await ask({ ...pkce, ...unknown });
      expect([status, headers.get("location")]).toEqual([400, null]);
    }
    const begun = await ask({ ...pkce, client_id: "app", redirect_uri: APP_URI });
    expect(await (await fetch(begun.headers.get("location"))).text()).toContain("has expired");
  });

  test("no code, token or password is stored or logged", async () => {
    const { callback, tokens } = await signedIn(8);
    const database = new pg.Client(cluster.databaseUrl);
    await database.connect();
    onTestFinished(() => database.end());
    const kept = JSON.stringify((await database.query("SELECT * FROM management.openid_state")).rows);
    expect(kept).toContain("RefreshToken");
    for (const secret of [callback.searchParams.get("code"), tokens.refresh_token, tokens.access_token, PASSWORD]) {
      expect(kept + cluster.logs("management")).not.toContain(secret);
    }
  });
});
