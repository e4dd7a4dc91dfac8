import { afterAll, afterEach, beforeAll, describe, expect, type TestContext, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { DOMAIN, fleetOf, framesOf, radiosOn, type TestRadio, userId } from "../support/radios.ts";
import { hex, speechPacket } from "../support/raw-media.ts";
import { paramsXml, partnersNamed, type Vendor, vendorAt } from "../support/vendor.ts";

const ours = (name: string) => `sip:${name}@${DOMAIN}`;
const [JOINT, CHAT, URGENT, DUTY] = ["joint", "chat", "urgent", "duty"].map(ours);
const PERMISSIONS = [
  ...["private-call", "private-call-participation", "automatic-commencement", "request-first-to-answer-call"],
  ...["request-remote-initiated-ambient-listening", "emergency-group-call", "emergency-private-call"],
];
const AFFILIATION = { namespace: "urn:3gpp:ns:mcpttPresInfo:1.0", element: "affiliation", pid_element: "p-id" };
const ALIAS = { namespace: "urn:3gpp:ns:mcpttPresInfoFA:1.0", element: "functionalAlias", pid_element: "p-id-fa" };
const EMERGENCY = { "emergency-ind": true, "alert-ind": false };
// TS 24.380 8.2.
const REQUEST = hex("80 cc 0003 11223344 4d435054 00 02 0100");
const RELEASE = hex("84 cc 0002 11223344 4d435054");
const GRANTED = hex("81 cc 0004 11223344 4d435054 01 02 001e 00 02 0100");
const IDLE = hex("85 cc 0003 11223344 4d435054 08 02 0002");
const TAKEN = hex(`82 cc 0006 11223344 4d435054 04 0a ${Buffer.from("sip:a@b.cd").toString("hex")} 08 02 0001`);

let cluster: Cluster;
let partners: Awaited<ReturnType<typeof partnersNamed>>;
let used = 0;
const radios = radiosOn(() => cluster);
const signIn = (n: number, ...groups: string[]) => radios.signIn(n, { groups });

beforeAll(async () => {
  partners = await partnersNamed(Array.from({ length: 30 }, (_, n) => `vendor-${n}`));
  const theirs = partners.map(({ domain }) => `sip:ann@${domain}`);
  const members = [userId(1), ...theirs];
  const fleet = fleetOf(2, [
    { id: JOINT, kind: "prearranged", members },
    { id: CHAT, kind: "chat", members },
    { id: URGENT, kind: "prearranged", members, allow: ["MCPTT-emergency-call"] },
  ]);
  const users = fleet.users.map((user) => ({ ...user, allow: PERMISSIONS }));
  const aliases = [{ id: DUTY, users: theirs }];
  cluster = await startCluster({
    fleet: { ...fleet, users, aliases, partners: partners.map((one) => ({ ...one, ambientListening: true })) },
    env: { MCPTT_FLOOR_T1_MS: "6000" },
  });
});
afterEach(radios.signOutAll);
afterAll(() => cluster?.stop());

const newVendor = (context: TestContext) => vendorAt(context, cluster, partners[used++]);
const listOf = (...users: string[]) =>
  "\r\n--vendor\r\nContent-Type: application/resource-lists+xml\r\nContent-Disposition: recipient-list\r\n\r\n" +
  `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>${users.map((uri) => `<entry uri="${uri}"/>`).join("")}</list></resource-lists>`;
const element = (name: string, value: string) => new RegExp(`<${name}[^/]*>${value}<`);

async function vendorIsHeard(vendor: Vendor, radio: TestRadio) {
  for (const mark of [1, 2, 3]) vendor.sendSpeech(speechPacket(96, mark));
  await expect.poll(() => radio.heard.map(({ data }) => data[0])).toEqual([1, 2, 3]);
}

async function radioIsHeard(call, vendor: Vendor) {
  const frames = framesOf(9, 3);
  await call.send(frames);
  // A keep-alive has no payload.
  const spoken = () => vendor.speech.filter(({ length }) => length > 12).map((packet) => packet.subarray(14));
  await expect.poll(spoken).toEqual(frames.map(({ data }) => data));
}

describe("our participating function with a foreign controlling function", () => {
  const asFocus = (vendor: Vendor) => ({ asserted: vendor.id("controlling"), focus: ";isfocus" });
  const owning = (vendor: Vendor, entity: string, form = AFFILIATION) =>
    vendor.play("owner", { ...form, entity, user: userId(1) }, 2);
  const inviting = (vendor: Vendor, params: object, keys = {}, scenario = "invite") =>
    vendor.play(scenario, {
      ...asFocus(vendor),
      target: ours("terminating"),
      params: paramsXml({ "mcptt-request-uri": userId(1), "mcptt-calling-user-id": vendor.id("ann"), ...params }),
      ...keys,
    });

  /** The vendor is the floor control server: its user talks, and then ours. */
  async function bothTalk(vendor: Vendor, radio: TestRadio) {
    await expect.poll(() => radio.calls.length).toBe(1);
    vendor.sendFloor(TAKEN);
    await expect.poll(() => radio.events).toContain("talker sip:a@b.cd");
    await vendorIsHeard(vendor, radio);
    vendor.sendFloor(IDLE);
    await expect.poll(() => radio.events.at(-1)).toBe("idle");
    const [call] = radio.calls;
    const granted = call.requestFloor();
    await vendor.next("request");
    vendor.sendFloor(GRANTED);
    await granted;
    await radioIsHeard(call, vendor);
  }

  test("9.2.2.2.6, 9.2.2.2.7: affiliation to its group, whose call reaches the client that affiliated", async (context) => {
    const vendor = await newVendor(context);
    const group = vendor.id("crew");
    const owner = owning(vendor, group);
    const affiliated = await signIn(1, group);
    await owner.passed;
    const publish = await owner.received(`PUBLISH ${vendor.id("controlling")} `);
    expect(publish.body).toMatch(element("mcptt-calling-user-id", userId(1)));
    expect(affiliated.groups).toEqual([group]);

    const later = await signIn(1);
    const call = inviting(vendor, { "session-type": "prearranged", "mcptt-calling-group-id": group });
    await call.received("SIP/2.0 200");
    expect([affiliated, later].map((radio) => radio.received("INVITE").length)).toEqual([1, 0]);
    await call.hangUp();
  });

  test("9A.2.2.2: a user activates its alias", async (context) => {
    const vendor = await newVendor(context);
    const owner = owning(vendor, vendor.id("chief"), ALIAS);
    const radio = await signIn(1);
    await radio.aliases.activate(vendor.id("chief"));
    await owner.passed;
    expect(radio.aliases.active).toEqual([vendor.id("chief")]);
  });

  test.for([
    ["prearranged", {}, element("session-type", "prearranged")],
    ["chat", { chat: true }, element("session-type", "chat")],
    ["emergency", { priority: "emergency" }, element("emergency-ind", "true")],
  ])("10.1.1.3.1.1: a user calls its group: %s", async ([, options, mark], context) => {
    const vendor = await newVendor(context);
    const group = vendor.id("crew");
    const owner = owning(vendor, group);
    const radio = await signIn(1, group);
    await owner.passed;
    const answer = vendor.play("answer", asFocus(vendor));
    const call = await radio.call(group, { ...options, implicitFloor: false });
    const invite = await answer.received(`INVITE ${vendor.id("controlling")} `);
    for (const part of [mark, element("mcptt-request-uri", group), element("mcptt-calling-user-id", userId(1))])
      expect(invite.body).toMatch(part);
    vendor.connect(invite.body);
    await bothTalk(vendor, radio);
    await call.hangUp();
    await answer.passed;
  });

  test.for([
    ["prearranged", "prearranged", { "mcptt-client-id": "urn:uuid:the-callers" }],
    ["emergency", "prearranged", EMERGENCY],
    ["private", "private", {}],
    ["first-to-answer", "first-to-answer", {}],
  ])("10.1.1.3.2, 11.1.1.3.2: a user takes its %s call", async ([kind, type, more], context) => {
    const [vendor, radio] = await Promise.all([newVendor(context), signIn(1)]);
    radio.on("invitation", (invitation) => invitation.accept());
    const group = type === "prearranged" ? vendor.id("crew") : undefined;
    const call = inviting(vendor, { "session-type": type, "mcptt-calling-group-id": group, ...more });
    vendor.connect((await call.received("SIP/2.0 200")).body);
    await bothTalk(vendor, radio);
    expect(radio.calls[0].caller).toBe(vendor.id("ann"));
    expect(radio.calls[0].priority).toBe(kind === "emergency" ? kind : undefined);
    await call.hangUp();
    await expect.poll(() => radio.events.at(-1)).toBe("ended released");
  });

  test("11.1.6.3.2.1: its user listens to ours", async (context) => {
    const [vendor, radio] = await Promise.all([newVendor(context), signIn(1)]);
    const heard = new Promise((resolve) => radio.once("microphone", resolve));
    const params = { "session-type": "ambient-listening", "ambient-listening-type": "remote-init" };
    const call = inviting(vendor, params, { headers: "\r\nPriv-Answer-Mode: Auto" });
    vendor.connect((await call.received("SIP/2.0 200")).body);
    const microphone = await heard;
    vendor.sendFloor(GRANTED);
    await expect.poll(() => microphone.floorState).toBe("has-permission");
    await radioIsHeard(microphone, vendor);
    await call.hangUp();
  });

  test.for([
    ["a user of ours", { "session-type": "private", "mcptt-calling-user-id": userId(2) }],
    ["a user of a third system", { "session-type": "private", "mcptt-calling-user-id": "sip:eve@third.test" }],
    ["a group of ours", { "session-type": "prearranged", "mcptt-calling-group-id": JOINT }],
  ])("it may not call as %s", async ([, params], context) => {
    const [vendor, radio] = await Promise.all([newVendor(context), signIn(1)]);
    const call = inviting(vendor, params, {}, "refused");
    await call.passed;
    expect((await call.received("SIP/2.0 403")).get("Warning")).toContain("this partner's");
    expect(radio.received("INVITE")).toEqual([]);
  });
});

describe("a foreign participating function with our controlling function", () => {
  const inviting = (vendor: Vendor, identity: string, params: object, keys = {}, scenario = "invite") =>
    vendor.play(scenario, {
      asserted: vendor.id("handset"),
      target: ours(identity),
      params: paramsXml({ "mcptt-calling-user-id": vendor.id("ann"), ...params }),
      ...keys,
    });
  const answering = (vendor: Vendor) => vendor.play("answer", { asserted: vendor.id("handset") });

  /** Affiliates its user, or activates the alias. */
  async function publish(vendor: Vendor, entity: string) {
    const user = vendor.id("ann");
    const form =
      entity === DUTY
        ? { ...ALIAS, attribute: "user", holder: user }
        : { ...AFFILIATION, attribute: "client", holder: "urn:uuid:theirs" };
    const keys = {
      ...form,
      ...{ entity, user, target: ours("controlling"), asserted: vendor.id("participating") },
      include: `//pidf:presence/pidf:tuple[@id="${user}"]`,
      params: paramsXml({ "mcptt-request-uri": entity, "mcptt-calling-user-id": user }),
    };
    const publication = vendor.play("publish", keys);
    await publication.passed;
    expect((await publication.received("NOTIFY")).body).toContain(`${form.attribute}="${form.holder}" expires=`);
  }

  /** We are the floor control server: the vendor's user talks, and then ours. */
  async function bothTalk(vendor: Vendor, radio: TestRadio) {
    const [call] = await Promise.all([radio.joined(), vendor.next("idle")]);
    vendor.sendFloor(REQUEST);
    await vendor.next("granted");
    await expect.poll(() => radio.events).toContain(`talker ${vendor.id("ann")}`);
    await vendorIsHeard(vendor, radio);
    vendor.sendFloor(RELEASE);
    await expect.poll(() => radio.events.at(-1)).toBe("idle");
    await call.requestFloor();
    expect(String((await vendor.next("taken")).fields.get(4))).toBe(userId(1));
    await radioIsHeard(call, vendor);
  }

  test("9.2.2.3.3, 9.2.2.3.4, 10.1.1.4.1.1: its user affiliates, is invited, and then calls", async (context) => {
    const [vendor, radio] = await Promise.all([newVendor(context), signIn(1, JOINT)]);
    await publish(vendor, JOINT);
    const answer = answering(vendor);
    const call = await radio.call(JOINT, { implicitFloor: false });
    const invite = await answer.received(`INVITE ${vendor.id("terminating")} `);
    expect(invite.body).toMatch(element("mcptt-request-uri", vendor.id("ann")));
    expect(invite.body).toMatch(element("mcptt-calling-group-id", JOINT));
    vendor.connect(invite.body);
    await bothTalk(vendor, radio);
    await call.hangUp();
    await answer.passed;

    const params = { "session-type": "prearranged", "mcptt-request-uri": JOINT };
    const theirs = inviting(vendor, "controlling", params, { implicit: ";mc_implicit_request" });
    vendor.connect((await theirs.received("SIP/2.0 200")).body);
    await vendor.next("granted");
    radio.heard.length = 0;
    await expect.poll(() => radio.events.at(-1)).toBe(`talker ${vendor.id("ann")}`);
    await vendorIsHeard(vendor, radio);
    await theirs.hangUp();
  });

  test("9A.2.2.3: its user activates our alias, and a call to the alias reaches that user", async (context) => {
    const [vendor, radio] = await Promise.all([newVendor(context), signIn(1)]);
    await publish(vendor, DUTY);
    const answer = answering(vendor);
    const call = await radio.private.callAlias(DUTY, { implicitFloor: false });
    expect(call.peer).toBe(vendor.id("ann"));
    await call.hangUp();
    await answer.passed;
  });

  test.for([
    ["chat", CHAT, { "session-type": "chat" }],
    ["emergency", URGENT, { "session-type": "prearranged", ...EMERGENCY }],
  ])(
    "10.1.1.4.2, 10.1.2.4.1.1: its user calls without being affiliated: %s",
    async ([kind, group, params], context) => {
      const [vendor, radio] = await Promise.all([newVendor(context), signIn(1, group)]);
      const call = inviting(vendor, "controlling", { ...params, "mcptt-request-uri": group });
      vendor.connect((await call.received("SIP/2.0 200")).body);
      if (kind === "chat") await radio.call(CHAT, { chat: true });
      await bothTalk(vendor, radio);
      expect(radio.calls[0].priority).toBe(kind === "emergency" ? kind : undefined);
      await call.hangUp();
    },
  );

  test.for([
    ["private", "private-call", { "session-type": "private" }],
    ["emergency", "private-call", { "session-type": "private", ...EMERGENCY }],
    ["first-to-answer", "first-to-answer", { "session-type": "first-to-answer" }],
  ])("11.1.1.4.2: its user calls a user of ours: %s", async ([kind, identity, params], context) => {
    const [vendor, radio] = await Promise.all([newVendor(context), signIn(1)]);
    radio.on("invitation", (invitation) => invitation.accept());
    const called = kind === "first-to-answer" ? [userId(1), userId(2)] : [userId(1)];
    const call = inviting(vendor, identity, params, { list: listOf(...called) });
    vendor.connect((await call.received("SIP/2.0 200")).body);
    await bothTalk(vendor, radio);
    expect(radio.calls[0].priority).toBe(kind === "emergency" ? kind : undefined);
    await call.hangUp();
  });

  test.for(["private", "first-to-answer"])("11.1.1.4.1: its user takes a %s call", async (type, context) => {
    const [vendor, radio] = await Promise.all([newVendor(context), signIn(1)]);
    const answer = answering(vendor);
    const options = { implicitFloor: false };
    const call = await (type === "private"
      ? radio.private.call(vendor.id("ann"), options)
      : radio.private.firstToAnswer([vendor.id("ann"), userId(2)], options));
    const invite = await answer.received(`INVITE ${vendor.id("terminating")} `);
    expect(invite.body).toMatch(element("session-type", type));
    vendor.connect(invite.body);
    await bothTalk(vendor, radio);
    await call.hangUp();
    await answer.passed;
  });

  test("11.1.6.4.1: its user listens to ours", async (context) => {
    const [vendor, radio] = await Promise.all([newVendor(context), signIn(1)]);
    const heard = new Promise((resolve) => radio.once("microphone", resolve));
    const params = { "session-type": "ambient-listening", "ambient-listening-type": "remote-init" };
    const call = inviting(vendor, "ambient-listening", params, {
      list: listOf(userId(1)),
      implicit: ";mc_implicit_request",
    });
    vendor.connect((await call.received("SIP/2.0 200")).body);
    const [microphone] = await Promise.all([heard, vendor.next("taken")]);
    await expect.poll(() => microphone.floorState).toBe("has-permission");
    await radioIsHeard(microphone, vendor);
    await call.hangUp();
  });

  test("11.1.6.4.1: our user listens to its user", async (context) => {
    const [vendor, radio] = await Promise.all([newVendor(context), signIn(1)]);
    const answer = answering(vendor);
    const call = await radio.private.listenTo(vendor.id("ann"));
    const invite = await answer.received("INVITE");
    expect(invite.get("Priv-Answer-Mode")).toBe("Auto");
    vendor.connect(invite.body);
    await Promise.all([vendor.next("granted"), radio.joined()]);
    await vendorIsHeard(vendor, radio);
    await call.hangUp();
    await answer.passed;
  });

  test("it may not call our group as a user of ours", async (context) => {
    const params = { "session-type": "chat", "mcptt-request-uri": CHAT, "mcptt-calling-user-id": userId(1) };
    const call = inviting(await newVendor(context), "controlling", params, {}, "refused");
    await call.passed;
    expect((await call.received("SIP/2.0 403")).get("Warning")).toContain("this partner's");
  });
});
