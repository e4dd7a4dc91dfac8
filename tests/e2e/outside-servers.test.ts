import { once } from "node:events";
import { createServer } from "node:http";
import { Directory, hostPort, RpcClient } from "@mcptt/runtime";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { diffNotifier } from "../support/diff-notifier.ts";
import { groupDocument, rule, START_AND_JOIN, userProfile } from "../support/documents.ts";
import { identityProvider } from "../support/identity-provider.ts";
import { hasXcapServer, startXcapServer } from "../support/kamailio-xcap.ts";
import { fleetOf, framesOf, GROUP, PASSWORD, publicId, radiosOn, userId } from "../support/radios.ts";
import { expectValid } from "../support/schema.ts";

const GMS_HOST = "127.0.0.9";
const GUEST = "sip:guest@gms.test";
const idOf = (name: string) => `sip:${name}@gms.test`;
const pathOf = (name: string) => `org.openmobilealliance.groups/global/byGroupID/${idOf(name)}`;
const members = (...users: number[]) => Object.fromEntries(users.map((n) => [userId(n), ""]));
const fleet = fleetOf(4);
for (const user of fleet.users) Object.assign(user, { allow: ["emergency-group-call"] });
fleet.users.push({ id: GUEST, publicId: publicId(9), password: PASSWORD });

describe.skipIf(!hasXcapServer())("outside servers (needs kamailio-presence-modules)", () => {
  let cluster: Cluster;
  let xcap: Awaited<ReturnType<typeof startXcapServer>>;
  let gms: Awaited<ReturnType<typeof diffNotifier>>;
  let provider: Awaited<ReturnType<typeof identityProvider>>;
  const { signIn, signOutAll } = radiosOn(() => cluster);

  beforeAll(async () => {
    [xcap, provider] = await Promise.all([startXcapServer(), identityProvider()]);
    gms = await diffNotifier(GMS_HOST, xcap.root);
    const server = { domain: "gms.test", identity: "sip:gms@gms.test", nextHop: `sip:${gms.socket.local}` };
    const env = {
      MCPTT_GROUP_SERVERS: JSON.stringify([{ ...server, xcapRoot: xcap.root, profileIndex: 1 }]),
      MCPTT_OIDC_ISSUER: provider.issuer,
      MCPTT_OIDC_AUDIENCE: "ptt",
      MCPTT_FLOOR_T1_MS: "6000",
    };
    cluster = await startCluster({ fleet, trust: [GMS_HOST], env });
    gms.socket.target = cluster.sip;
  });
  afterEach(signOutAll);
  afterAll(() => Promise.all([cluster?.stop(), xcap?.stop(), gms?.close(), provider?.close()]));

  async function store(name: string, ...content: [object, object?]) {
    gms.etags.set(pathOf(name), await xcap.store(pathOf(name), groupDocument(idOf(name), ...content)));
  }
  const notify = async (path: string, ...more) => (await gms.socket.final(gms.notify(path, ...more))).status;
  const signInTo = (group: string, ...users: number[]) => Promise.all(users.map((n) => signIn(n, { groups: [group] })));
  const outcomeOf = (attempt: Promise<unknown>) =>
    attempt.then(
      () => "done",
      ({ status, warning, denyCause }) => denyCause ?? [status, warning?.code],
    );
  function openDirectory() {
    const { grpc } = cluster.processes().find(({ service }) => service === "group-mgmt-client");
    const client = new RpcClient([hostPort.parse(grpc)], cluster.grpcToken);
    const directory = new Directory(client);
    onTestFinished(() => {
      directory.close();
      client.close();
    });
    return directory;
  }

  test("a radio signs in with the provider's token, but not with one for another audience", async () => {
    const sign = await provider.addKey("RS256", "key");
    const tokens = createServer(async (request, response) => {
      const aud = request.url.split("/")[1];
      response.end(JSON.stringify({ access_token: await sign({ aud, mcptt_id: userId(1) }) }));
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void tokens.close());
    await once(tokens, "listening");
    const http = `http://127.0.0.1:${tokens.address().port}`;
    expect(await outcomeOf(signIn(1, { http: `${http}/mail` }))).toEqual([403, 101]);
    expect((await signIn(1, { http: `${http}/ptt` })).groups).toEqual([GROUP]);
  });

  test("6.3.5.2 1 and 4: many first askers cause one SUBSCRIBE and one fetch, and the call is heard", async (context) => {
    await store("first", members(1, 2, 3));
    const [one, two] = await signInTo(idOf("first"), 1, 2, 3);
    const call = await one.call(idOf("first"));
    await two.joined();
    await call.talk(framesOf(1, 3));
    await expect.poll(() => two.heard).toEqual(framesOf(1, 3));
    expect(xcap.gets(pathOf("first"))).toEqual(["<null>"]);
    const [subscribe, ...others] = gms.subscribesTo(pathOf("first"));
    expect(others).toEqual([]);
    expect(subscribe.line).toBe("SUBSCRIBE sip:gms@gms.test SIP/2.0");
    expect(subscribe.text).toMatch(/^Event: xcap-diff\r$/m);
    expect(subscribe.text).toMatch(/^Accept: .*message\/external-body/m);
    expect(subscribe.get("P-Asserted-Identity")).toBe("<sip:controlling@mcptt.test>");
    expectValid(context, [subscribe.body, gms.diffOf(pathOf("first"))]);
  });

  test.each([
    [404, [404, 113]],
    [403, [403, 114]],
    [603, [603, 114]],
    [407, [500, 114]],
  ])("6.3.5.2 2 and 3: the server's %i reaches the caller as %j", async (status, expected) => {
    gms.refusals.set(pathOf(`refused-${status}`), status);
    const radio = await signIn(1, { groups: [] });
    expect(await outcomeOf(radio.call(idOf(`refused-${status}`)))).toEqual(expected);
  });

  test("a document that the server is silent about fails alone, with 504", async () => {
    await store("beside", members(1));
    gms.refusals.set(pathOf("silent"), 0);
    const directory = openDirectory();
    const [silent, ...others] = [idOf("silent"), idOf("beside"), GROUP].map((id) => directory.group(id));
    const failure = silent.catch(({ status }) => status);
    expect(await Promise.race([failure, Promise.all(others)])).toMatchObject([{ id: idOf("beside") }, { id: GROUP }]);
    expect(await failure).toBe(504);
  });

  test("an emergency is for the member whom a rule names", async () => {
    const named = `<cp:identity><cp:one id="${userId(2)}"/></cp:identity>`;
    const emergency = "<gi:allow-MCPTT-emergency-call>true</gi:allow-MCPTT-emergency-call>";
    await store("ruled", members(1, 2), { rules: rule("a", "", START_AND_JOIN) + rule("b", named, emergency) });
    const [one, two] = await signInTo(idOf("ruled"), 1, 2);
    expect(await outcomeOf(one.call(idOf("ruled"), { priority: "emergency" }))).toEqual([403, undefined]);
    expect((await two.call(idOf("ruled"), { priority: "emergency" })).priority).toBe("emergency");
  });

  test("6.3.5.2 4: a temporary group of the server's calls its constituents' members", async () => {
    const ids = ["east", "west"].map(
      (name) => `<gi:constituent-MCPTT-group-ID>${idOf(name)}</gi:constituent-MCPTT-group-ID>`,
    );
    const list = `<gi:constituent-MCPTT-group-IDs>${ids.join("")}</gi:constituent-MCPTT-group-IDs>`;
    const prearranged = "<gi:on-network-invite-members>true</gi:on-network-invite-members>";
    const regrouped = `<gi:on-network-regrouped temporary-MCPTT-group-ID="${idOf("both")}">${list}</gi:on-network-regrouped>`;
    await store("both", {}, { settings: `${prearranged}<gi:on-network-temporary>${list}</gi:on-network-temporary>` });
    await store("east", members(1), { settings: prearranged + regrouped });
    await store("west", members(2), { settings: prearranged + regrouped });
    const [[one], [two]] = await Promise.all([signInTo(idOf("east"), 1), signInTo(idOf("west"), 2)]);
    const call = await one.call(idOf("east"));
    await two.joined();
    await call.talk(framesOf(2, 3));
    await expect.poll(() => two.heard).toEqual(framesOf(2, 3));
  });

  /** User 1 talks until `change` makes it receive-only and removes user 3. */
  async function expectLiveChange(group: string, change: () => Promise<unknown>) {
    const [one, two, three] = await signInTo(group, 1, 2, 3);
    const call = await one.call(group, { implicitFloor: false });
    await Promise.all([one.joined(), two.joined(), three.joined()]);
    await call.requestFloor();
    await change();
    await expect.poll(() => one.events.join()).toContain("revoked");
    await expect.poll(() => [three.calls, three.groups]).toEqual([[], []]);
    await expect.poll(() => two.events.at(-1)).toBe("idle");
    expect(await outcomeOf(call.requestFloor())).toBe(5);
  }

  test("a changed document reaches affiliations and the live call", async () => {
    await store("live", members(1, 2, 3));
    const before = gms.etags.get(pathOf("live"));
    await expectLiveChange(idOf("live"), async () => {
      await store("live", { ...members(2), [userId(1)]: "<gi:on-network-recvonly/>" });
      expect(await notify(pathOf("live"))).toBe(200);
    });
    await expect.poll(() => xcap.gets(pathOf("live"))).toEqual(["<null>", before]);
  });

  test("so does a changed fleet file", async () => {
    const changed = { ...fleet.groups[0], members: [{ id: userId(1), receiveOnly: true }, userId(2)] };
    await expectLiveChange(GROUP, () => cluster.apply({ ...fleet, groups: [changed] }));
  });

  test("a changed priority orders the live call's queue", async () => {
    const ranked = (second: number, fourth: string) => ({
      [userId(1)]: "",
      [userId(2)]: `<gi:user-priority>${second}</gi:user-priority>`,
      [userId(3)]: "<gi:user-priority>5</gi:user-priority>",
      [userId(4)]: fourth,
    });
    await store("ranked", ranked(7, ""));
    const radios = await signInTo(idOf("ranked"), 1, 2, 3, 4);
    await radios[3].call(idOf("ranked"), { implicitFloor: false });
    const [one, two, three, four] = await Promise.all(radios.map((radio) => radio.joined()));
    await four.requestFloor();
    // The revocation shows that the change has reached the floor.
    await store("ranked", ranked(2, "<gi:on-network-recvonly/>"));
    await notify(pathOf("ranked"));
    await expect.poll(() => radios[3].events.join()).toContain("revoked");
    await one.requestFloor();
    void outcomeOf(two.requestFloor());
    await expect.poll(() => radios[1].events).toContain("queued 1");
    void outcomeOf(three.requestFloor());
    await expect.poll(() => radios[1].events).toContain("queued 2");
  });

  test("the subscription is refreshed in its dialog, renewed when it ends, and unchanged documents stay", async () => {
    const path = pathOf("brief");
    await store("brief", members(1));
    gms.grants.set(path, 1);
    const directory = openDirectory();
    const group = await directory.group(idOf("brief"));
    await expect.poll(() => gms.subscribesTo(path).length).toBeGreaterThan(1);
    gms.grants.delete(path);
    const [first, second] = gms.subscribesTo(path);
    expect([second.callId, second.get("CSeq")]).toEqual([first.callId, "2 SUBSCRIBE"]);
    expect(second.get("To")).toContain("tag=raw");
    await notify(path, { "Subscription-State": "terminated;reason=deactivated" });
    await expect.poll(() => gms.subscribesTo(path).at(-1).callId).not.toBe(first.callId);
    expect(xcap.gets(path)).toEqual(["<null>"]);

    // With no entity tag to go by, Kamailio is asked whether ours still holds.
    await notify(path, { "Content-Type": undefined }, "");
    await expect.poll(() => xcap.gets(path)).toEqual(["<null>", gms.etags.get(path)]);
    expect(await directory.group(idOf("brief"))).toEqual(group);
    expect(cluster.logs("group-mgmt-client")).not.toContain("XCAP answered");
  });

  test("RFC 4483: a NOTIFY that only points to its content", async () => {
    await store("indirect", members(1));
    const directory = openDirectory();
    await directory.group(idOf("indirect"));
    await store("indirect", members(1, 2));
    const type = `message/external-body;access-type="URL";URL="${xcap.root}diffs/1"`;
    await xcap.store("diffs/1", gms.diffOf(pathOf("indirect")));
    await notify(pathOf("indirect"), { "Content-Type": type }, "Content-Type: application/xcap-diff+xml\r\n\r\n");
    await expect.poll(async () => (await directory.group(idOf("indirect"))).members).toHaveLength(2);
    await expect.poll(() => xcap.gets("diffs/1")).toHaveLength(1);
  });

  test("a deleted document ends its affiliations, and one that is made again is found", async () => {
    await store("gone", members(1));
    const [one] = await signInTo(idOf("gone"), 1);
    await xcap.store(pathOf("gone"));
    gms.etags.delete(pathOf("gone"));
    await notify(pathOf("gone"));
    await expect.poll(() => one.groups).toEqual([]);
    const directory = openDirectory();
    expect(await directory.group(idOf("gone"))).toBeUndefined();
    await store("gone", members(1));
    await expect.poll(() => directory.group(idOf("gone"))).toBeDefined();
  });

  test("a user's profile comes from the server, and so does its change", async () => {
    const path = `org.3gpp.mcptt.user-profile/users/${GUEST}/mcptt-user-profile-1.xml`;
    const entry = `<ImplicitAffiliations><entry><uri-entry>${idOf("home")}</uri-entry></entry></ImplicitAffiliations>`;
    await store("home", { [GUEST]: "" });
    gms.etags.set(path, await xcap.store(path, userProfile(GUEST, { onNetwork: entry })));
    const guest = await signIn(9, { groups: [], identities: { participating: "sip:participating@mcptt.test" } });
    await expect.poll(() => guest.groups).toEqual([idOf("home")]);
    const directory = openDirectory();
    expect(await directory.userByPublicId(publicId(9))).toMatchObject({ id: GUEST, maxAffiliations: 64 });
    gms.etags.set(
      path,
      await xcap.store(path, userProfile(GUEST, { onNetwork: "<MaxAffiliationsN2>5</MaxAffiliationsN2>" })),
    );
    await notify(path);
    await expect.poll(() => directory.userByPublicId(publicId(9))).toMatchObject({ maxAffiliations: 5 });
  });

  test("a restarted group-mgmt-client finds a change that no NOTIFY told of", async () => {
    await store("missed", members(1, 2));
    const [one] = await signInTo(idOf("missed"), 1);
    await store("missed", members(2));
    gms.refusals.delete(pathOf("silent"));
    await cluster.kill("group-mgmt-client");
    await expect.poll(() => one.groups, { timeout: 50_000 }).toEqual([]);
    await cluster.whenReady();
  });

  test("with the XCAP server gone, a known group still calls and another gets 502 with 114", async () => {
    await store("kept", members(1, 2));
    await store("unread", members(1, 2));
    await openDirectory().group(idOf("kept"));
    await xcap.stop();
    gms.etags.set(pathOf("kept"), "newer");
    await notify(pathOf("kept"));
    await expect.poll(() => cluster.logs("group-mgmt-client")).toMatch(/kept@gms.test.*cannot be had/);
    const [one] = await signInTo(idOf("kept"), 1, 2);
    expect(await outcomeOf(one.call(idOf("unread")))).toEqual([502, 114]);
    expect(await outcomeOf(one.call(idOf("kept")))).toBe("done");
  });
});
