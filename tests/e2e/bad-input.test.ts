import { randomUUID } from "node:crypto";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { DOMAIN, fleetOf, framesOf, GROUP, publicId, radiosOn, type TestRadio, userId } from "../support/radios.ts";
import {
  ACCEPT_CONTACT,
  affiliationXml,
  ICSI,
  INFO,
  infoXml,
  MULTIPART,
  multipart,
  PARTICIPATING,
  sdpFor,
  settingsXml,
  tokenFor,
} from "../support/raw-mcptt.ts";
import { speechPacket } from "../support/raw-media.ts";
import { isRequest, type RawRadio, rawRadio, verdict } from "../support/raw-radio.ts";

const USERS = 40;
const CORE = "127.0.0.2";
const CONTROLLING = `sip:controlling@${DOMAIN}`;
const TERMINATING = `sip:terminating@${DOMAIN}`;
const SDP = "application/sdp";

/** Users 1 and 2 are in the live call. Every other user, and the group named after it, serves one test. */
const groupOf = (n: number) => `sip:crew-${n}@${DOMAIN}`;
let lastUser = 2;
let cluster: Cluster;
let talker: TestRadio;
let listener: TestRadio;
const radios = radiosOn(() => cluster);

beforeAll(async () => {
  const { users } = fleetOf(USERS);
  const members = users.map(({ id }) => id);
  const groups = [GROUP, ...users.map((_, n) => groupOf(n + 1))].map((id) => ({
    id,
    kind: "prearranged",
    members,
    hangTime: 600,
  }));
  cluster = await startCluster({ fleet: { domain: DOMAIN, users, groups }, trust: [CORE] });
  [talker, listener] = await radios.signInMany(2);
  await talker.call(GROUP, { implicitFloor: false });
  await vi.waitUntil(() => [talker, listener].every(({ events }) => events.includes("idle")), { timeout: 20_000 });
});

afterEach(async () => {
  const frames = framesOf(lastUser, 2);
  listener.heard.length = 0;
  await talker.calls[0].talk(frames);
  await vi.waitFor(() => expect(listener.heard, "the live call is unharmed").toEqual(frames), { timeout: 20_000 });
  expect([...talker.events, ...listener.events].filter((event) => /^(ended|denied|revoked)/.test(event))).toEqual([]);
  expect(listener.received("INVITE")).toHaveLength(1);
});

afterAll(async () => {
  await radios.signOutAll();
  await cluster?.stop();
});

async function newcomer(options = {}) {
  const n = ++lastUser;
  return { ...(await rawRadio(cluster, n, options)), n, id: userId(n), group: groupOf(n) };
}

async function member(group?: string, { mode = "automatic", ...options }: { mode?: string; core?: string } = {}) {
  const radio = await newcomer(options);
  expect(verdict(await radio.authorise({ mode }))).toBe("200");
  await radio.affiliate(group ?? radio.group);
  return radio;
}

const invite = (radio: RawRadio, body: string, fields = {}, uri = PARTICIPATING) =>
  radio.outcome(radio.request("INVITE", uri, { ...radio.inviteFields, ...fields }, body));

/** `from` has asked for the floor in its INVITE. */
async function expectHeard(from: RawRadio, by: RawRadio) {
  await Promise.all([from.media.next("granted"), by.media.next("taken")]);
  from.media.sendSpeech(speechPacket(96, 1));
  await expect.poll(() => by.media.speech.map((one) => one.subarray(12))).toEqual([speechPacket(96, 1).subarray(12)]);
}

describe("malformed input is refused with its cause", () => {
  test("in an INVITE to the group of the live call", async () => {
    const radio = await member(GROUP);
    const good = radio.inviteBody(GROUP);
    const inBody = (from: string | RegExp, to: string) => invite(radio, good.replace(from, to));
    const inHead = (fields: object) => invite(radio, good, fields);
    const cases = [
      [inHead({ From: "<sip:broken" }), /^400 From: /],
      [inHead({ "Max-Forwards": "many" }), /^400 .*Max-Forwards/],
      [inHead({ Contact: undefined }), /^400 .*Contact/],
      [inHead({ Contact: "<sip:" }), /^400 .*Contact/],
      [inHead({ "Record-Route": "junk" }), /^400 Record-Route: /],
      [inHead({ Route: "<mailto:nobody>" }), /^400 Route: /],
      [inHead({ "Session-Expires": "soon" }), /^400 .*Session-Expires/i],
      [inHead({ "Bad Name": "x" }), /^400 .*header/i],
      [inHead({ "Content-Type": undefined }), /^400 Missing Content-Type/],
      [inHead({ "Content-Type": "multipart/mixed" }), /^400 .*boundary/],
      [inHead({ "Content-Encoding": "gzip" }), /^415 .*Content-Encoding/],
      [inBody("--next--", ""), /^400 .*closing boundary/],
      [inBody("Content-Type: application/sdp", "no colon"), /^400 .*body part/],
      [inBody("</mcpttinfo>", ""), /^400 .*not well-formed XML/],
      [inBody("<mcpttinfo", "<!DOCTYPE mcpttinfo><mcpttinfo"), /^400 .*DOCTYPE/],
      [inBody("<mcptt-Params>", `<mcptt-Params>${"<a>".repeat(40)}`), /^400 .*nested deeper/],
      [inBody("<mcpttinfo", '<?xml version="1.0" encoding="runes"?><mcpttinfo'), /^415 .*charset/],
      [inBody("mcpttInfo:1.0", "other"), /^400 .*root <mcpttinfo>/],
      [inBody(GROUP, "sip:@"), /^400 <mcptt-request-uri> is not a valid URI/],
      [inBody(/<session-type>.*<\/session-type>/, ""), /^400 .*<session-type>/],
      [inBody("v=0", "hello"), /^488 SDP .*v=0/],
      [inBody(/m=audio \d+/, "m=audio 99999"), /^488 SDP .*m-line/],
      [inBody(/c=IN.*\r\n/, ""), /^488 SDP .*address/],
      [inBody("AMR-WB/16000", "PCMU/8000"), /^488 SDP .*AMR-WB/],
    ] as const;
    const verdicts = (await Promise.all(cases.map(([response]) => response))).map(verdict);
    expect(verdicts).toEqual(cases.map(([, expected]) => expect.stringMatching(expected)));
  });

  test("in a PUBLISH, which leaves the user signed in and affiliated", async () => {
    const radio = await member(GROUP);
    const info = infoXml({ "mcptt-request-uri": radio.id });
    const publish = async (event: string, parts: Record<string, string>, fields = {}) =>
      verdict(
        await radio.ask(
          "PUBLISH",
          PARTICIPATING,
          { ...radio.publication(event), ...fields },
          multipart({ [INFO]: info, ...parts }),
        ),
      );
    const settings = (xml: string) => ({ "application/poc-settings+xml": xml });
    const presence = (xml: string) => ({ "application/pidf+xml": xml });
    expect([
      await publish("poc-settings", settings("<poc-settings")),
      await publish("poc-settings", settings(settingsXml(radio.client, "sometimes"))),
      await publish("poc-settings", {}, { Expires: "never" }),
      await publish("presence", presence("<presence>")),
      await publish("presence", presence(affiliationXml(radio.id, radio.client, "sip:@"))),
    ]).toEqual(
      [/poc-settings.*well-formed/, /answer-mode/, /Expires/, /pidf.*well-formed/, /URI/].map((cause) =>
        expect.stringMatching(`^400 .*${cause.source}`),
      ),
    );
    const joined = await invite(radio, radio.inviteBody(GROUP));
    expect(verdict(joined)).toBe("200 123 MCPTT session already exists");

    // RFC 3261 14.1: a refused re-INVITE leaves the session as it was.
    const reoffer = await radio.outcome(radio.within(joined, "INVITE", { "Content-Type": SDP }, "hello"));
    expect(verdict(reoffer)).toMatch(/^488 SDP .*v=0/);
    const foreign = await radio.outcome(radio.within(joined, "INVITE", { "Content-Type": "text/plain" }, "hello"));
    expect(foreign.status).toBe(415);
    await talker.calls[0].talk(framesOf(0, 1));
    await expect.poll(() => [radio.media.speech.length, listener.heard.at(-1)]).toEqual([1, framesOf(0, 1)[0]]);
    expect(verdict(await radio.final(radio.within(joined, "BYE")))).toBe("200");
  });

  test("RFC 3261 8.2.3: a body of no type that we take gets 415, with the types that we do", async () => {
    const radio = await member();
    const [plain, wrapped] = [{ "Content-Type": "text/plain" }, multipart({ "image/png": "hello" })];
    const responses = await Promise.all([
      invite(radio, "hello", plain),
      invite(radio, wrapped),
      radio.ask("PUBLISH", PARTICIPATING, { ...radio.publication("poc-settings"), ...plain }, "hello"),
      radio.ask("PUBLISH", PARTICIPATING, { ...radio.publication("presence"), ...plain }, "hello"),
      radio.ask("SUBSCRIBE", PARTICIPATING, { ...radio.publication("presence"), ...plain }, "hello"),
    ]);
    expect(responses.map((one) => [verdict(one), one.all("Accept").join()])).toEqual(
      Array(5).fill([expect.stringMatching(/^415 .*(text\/plain|image\/png)/), expect.stringContaining(INFO)]),
    );
    const optional = {
      ...radio.publication("poc-settings"),
      ...plain,
      "Content-Disposition": "render;handling=optional",
    };
    expect(verdict(await radio.ask("PUBLISH", PARTICIPATING, optional, "hello"))).toBe("200");
  });
});

describe("another legal spelling gives the same result", () => {
  const declared = (encoding: string, xml: string) =>
    `<?xml version="1.0" encoding="${encoding}"?><!-- Zürich -->${xml}`;
  const prefixed = (xml: string) => xml.replace(/<(\/?)(?=[\w-]+[\s>])/g, "<$1x:").replace("xmlns=", "xmlns:x=");
  const COMPACT = {
    Via: "v",
    From: "f",
    To: "t",
    "Call-ID": "i",
    Contact: "m",
    "Content-Type": "c",
    "Accept-Contact": "a",
    Event: "o",
  };
  const OTHER_MEDIA = "m=video 9 RTP/AVP 98\r\nc=IN IP4 127.0.0.9\r\na=rtpmap:98 H264/90000\r\n";

  /** Each rewrites the head, the MIME framing, each XML part or the SDP. */
  const spellings: Record<
    string,
    Partial<Record<"head" | "mime" | "xml" | "sdp", (text: string) => string | Buffer>>
  > = {
    "compact, folded and upper-case headers": {
      head: (text) => text.replace(/^([\w-]+): /gm, (_, name) => `${COMPACT[name] ?? name.toUpperCase()} :\r\n\t `),
    },
    "a quoted boundary, a preamble, an epilogue and an unknown part": {
      head: (text) => text.replace(MULTIPART, 'Multipart/Mixed ; Boundary="next"'),
      mime: (text) => `Preamble\r\n--next \r\ncontent-type:text/plain\r\n\r\nhello\r\n${text}Epilogue\r\n`,
    },
    "UTF-16": { xml: (xml) => Buffer.from(`\ufeff${declared("UTF-16", xml)}`, "utf16le") },
    "ISO-8859-1": { xml: (xml) => Buffer.from(declared("ISO-8859-1", xml), "latin1") },
    "other prefixes and bare values": { xml: (xml) => prefixed(xml.replace(/<\/?mcptt(URI|String)>/g, "\n ")) },
    "an upper-case host and an escaped user": {
      head: (text) => text.replace(/sip:(\w)([\w-]+)@mcptt\.test/g, respelt),
      xml: (xml) => xml.replace(/sip:(\w)([\w-]+)@mcptt\.test/g, respelt),
    },
    "extra m-lines and media-level c=": {
      sdp: (sdp) =>
        sdp.replace(
          /(c=.*\r\n)(t=.*\r\n)(m=.*\r\ni=.*\r\n)([\s\S]*)(m=application.*\r\n)/,
          `$2${OTHER_MEDIA}$3$1$4$5$1`,
        ),
    },
  };
  function respelt(_: string, first: string, rest: string) {
    return `SIP:%${first.charCodeAt(0).toString(16)}${rest}@MCPTT.Test`;
  }

  test.for(Object.entries(spellings))("%s", async ([, spelling]) => {
    const radio = await newcomer();
    const callee = await member(radio.group);
    let differs: boolean;
    const spell = (what: keyof typeof spelling, text: string) => {
      const spelt = spelling[what]?.(text) ?? text;
      differs ||= spelt !== text;
      return Buffer.isBuffer(spelt) ? spelt.toString("latin1") : spelt;
    };
    function send(method: string, fields: object, parts: Record<string, string>) {
      differs = false;
      const spelt = Object.entries(parts).map(([type, text]) => [type, spell(type === SDP ? "sdp" : "xml", text)]);
      const body = spell("mime", multipart(Object.fromEntries(spelt)));
      const usual = radio.compose(method, PARTICIPATING, fields);
      const head = spell("head", usual.text.replace("Content-Length: 0", `Content-Length: ${body.length}`));
      radio.send(Buffer.from(head + body, "latin1"));
      return usual;
    }
    const published = async (event: string, parts: Record<string, string>) =>
      verdict(await radio.final(send("PUBLISH", radio.publication(event), parts)));

    const token = await tokenFor(cluster.http, `radio-${radio.n}`);
    const signIn = infoXml({ "mcptt-access-token": token, "mcptt-client-id": radio.client });
    expect(
      await published("poc-settings", { [INFO]: signIn, "application/poc-settings+xml": settingsXml(radio.client) }),
    ).toBe("200");
    const affiliation = affiliationXml(radio.id, radio.client, radio.group);
    expect(
      await published("presence", {
        [INFO]: infoXml({ "mcptt-request-uri": radio.id }),
        "application/pidf+xml": affiliation,
      }),
    ).toBe("200");
    await radio.affiliate(radio.group, { published: true });

    const info = infoXml({ "session-type": "prearranged", "mcptt-request-uri": radio.group });
    const sent = send("INVITE", radio.inviteFields, {
      [SDP]: sdpFor(radio.media, "mc_implicit_request"),
      [INFO]: info,
    });
    expect(differs).toBe(true);
    const [ok, invitation] = await Promise.all([radio.outcome(sent), callee.answer()]);
    expect(verdict(ok)).toBe("200");
    // RFC 3264 6: the offer's m-lines in order, with port 0 for one that is declined.
    expect(ok.body.match(/^m=\w+( 0)?/gm)).toEqual([
      ...(spelling.sdp ? ["m=video 0"] : []),
      "m=audio",
      "m=application",
    ]);
    expect(invitation.body.match(/(?<=<mcpttURI>)[^<]+/g)).toEqual([callee.id, radio.id, radio.group]);
    await expectHeard(radio, callee);
  });
});

describe("a radio cannot pass for another", () => {
  test("by P-Asserted-Identity, From or <mcptt-calling-user-id>", async () => {
    const radio = await member();
    const callee = await member(radio.group);
    const claims = { "P-Asserted-Identity": `<${publicId(1)}>`, From: `<${publicId(1)}>;tag=claim` };
    const asUser1 = (group: string) =>
      invite(radio, radio.inviteBody(group, { "mcptt-calling-user-id": userId(1) }), claims);
    expect(verdict(await asUser1(GROUP))).toBe("403 120 user is not affiliated to this group");
    const [, invitation] = await Promise.all([asUser1(radio.group), callee.answer()]);
    expect([invitation.get("Referred-By"), invitation.body.includes(userId(1))]).toEqual([
      `<${publicId(radio.n)}>`,
      false,
    ]);

    const leave = { ...radio.publication("presence"), ...claims, Expires: 0, "Content-Type": INFO };
    expect((await radio.ask("PUBLISH", PARTICIPATING, leave, infoXml({ "mcptt-request-uri": userId(1) }))).status).toBe(
      403,
    );
    expect(talker.groups).toEqual([GROUP]);
    const direct = radio.inviteBody(GROUP, { "mcptt-calling-user-id": userId(1) });
    for (const uri of [CONTROLLING, TERMINATING]) expect((await invite(radio, direct, claims, uri)).status).toBe(403);
  });

  test("by another user's token", async () => {
    const radio = await newcomer();
    const [token, fields] = [await tokenFor(cluster.http, "radio-1"), { "P-Asserted-Identity": `<${publicId(1)}>` }];
    expect(verdict(await radio.authorise({ token, fields }))).toBe("403 101 service authorisation failed");
    expect(verdict(await invite(radio, radio.inviteBody(GROUP)))).toBe(
      "404 141 user unknown to the participating function",
    );
  });

  test("by a BYE in another user's dialog", async () => {
    const radio = await member();
    const { message } = talker.sip.find(({ message }) => message.method === "ACK");
    const dialog = {
      From: `<${message.fromUri}>;tag=${message.fromTag}`,
      To: `<${message.toUri}>;tag=${message.toTag}`,
      "Call-ID": message.callId,
      CSeq: `${message.cseq + 100} BYE`,
      "P-Asserted-Identity": `<${publicId(1)}>`,
    };
    expect((await radio.ask("BYE", message.uri, dialog)).status).toBe(403);
  });
});

describe("a trusted peer", () => {
  test("carries a whole call with asserted identities and no REGISTER", async () => {
    const caller = await member(undefined, { core: CORE });
    const callee = await member(caller.group, { core: CORE });
    const [ok, invitation] = await Promise.all([invite(caller, caller.inviteBody(caller.group)), callee.answer()]);
    expect([verdict(ok), ok.get("P-Asserted-Identity")]).toEqual(["200", `<${CONTROLLING}>`]);
    expect([invitation.get("To"), invitation.get("P-Asserted-Service")]).toEqual([`<${publicId(callee.n)}>`, ICSI]);
    await expectHeard(caller, callee);
    expect(verdict(await caller.final(caller.within(ok, "BYE")))).toBe("200");
    expect((await callee.take(isRequest("BYE"))).callId).toBe(invitation.callId);
  });

  test("reaches the controlling function: 10.1.1.4.2 steps 2 and 3, 6.3.5.2, and a call", async () => {
    const peer = await member(undefined, { core: CORE });
    const callee = await member(peer.group);
    const body = (params = {}) => peer.inviteBody(peer.group, { "mcptt-calling-user-id": peer.id, ...params });
    const refusal = async (text: string, fields = {}) => {
      const response = await invite(peer, text, fields, CONTROLLING);
      return [verdict(response), /^mcptt-refused-by: (.*)/im.exec(response.text)?.[1]];
    };
    expect([
      await refusal(body().replace("AMR-WB/16000", "PCMU/8000"), { "Accept-Contact": undefined }),
      await refusal(body(), { "Accept-Contact": ACCEPT_CONTACT[1] }),
      await refusal(body(), { "Accept-Contact": ACCEPT_CONTACT[0] }),
      await refusal(body({ "mcptt-request-uri": `sip:${randomUUID()}@${DOMAIN}` })),
      await refusal(body({ "mcptt-calling-user-id": "sip:stranger@partner.test" })),
      await refusal(body({ "session-type": "chat" })),
    ]).toEqual([
      [expect.stringMatching(/^488 .*AMR-WB/), "10.1.1.4.2 2"],
      ["403", "10.1.1.4.2 3a"],
      ["403", "10.1.1.4.2 3b"],
      ["404 113 group document does not exist", "6.3.5.2 2"],
      ["403 116 user is not part of the MCPTT group", "6.3.5.2 5b"],
      ["404 117 the group identity indicated in the request is a prearranged group", "6.3.5.2 5c"],
    ]);

    const [ok] = await Promise.all([invite(peer, body(), {}, CONTROLLING), callee.answer()]);
    expect([verdict(ok), ok.get("Contact")]).toEqual(["200", expect.stringContaining(";isfocus")]);
    await expectHeard(peer, callee);
    expect(verdict(await peer.final(peer.within(ok, "BYE")))).toBe("200");
    await callee.take(isRequest("BYE"));
  });

  test("reaches the terminating function: 104 without isfocus, and 146 for a user with no settings", async () => {
    const peer = await newcomer({ core: CORE });
    const callee = await member(undefined, { mode: "" });
    const body = peer.inviteBody(callee.id, { "mcptt-calling-user-id": peer.id, "mcptt-calling-group-id": peer.group });
    expect(verdict(await invite(peer, body, {}, TERMINATING))).toBe("403 104 isfocus not assigned");
    expect(verdict(await invite(peer, body, { Contact: `${peer.inviteFields.Contact};isfocus` }, TERMINATING))).toBe(
      "480 146 T-PF unable to determine the service settings for the called user",
    );
  });
});
