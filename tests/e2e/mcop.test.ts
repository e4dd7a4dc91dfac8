import { existsSync } from "node:fs";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { infoBodiesOf, needSchemas } from "../support/capture.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import {
  answering,
  type Edit,
  inDialog,
  MCOP_DOMAIN,
  MCOP_PSI,
  recorded,
  recordedPacket,
  withHeader,
  withToken,
} from "../support/mcop.ts";
import { needShared, sharedPath } from "../support/needs.ts";
import { PASSWORD } from "../support/radios.ts";
import { INFO, infoXml, MULTIPART, multipart, sdpFor, tokenFor } from "../support/raw-mcptt.ts";
import { FLOOR, hex, rawMedia } from "../support/raw-media.ts";
import { isRequest } from "../support/raw-radio.ts";
import { type Raw, rawSip } from "../support/raw-sip.ts";

// "Send N" and "Accept N" are the rules in section 0 of ../shared/reference/mcop/README.md.

const idOf = (name: string) => `sip:mcptt_id_${name}@${MCOP_DOMAIN}`;
const GROUP_A = `sip:groupA@${MCOP_DOMAIN}`;
/** A pair of users for each test, so that no test finds another's state. */
const NAMES = Array.from({ length: 9 }, (_, pair) => [`alice${pair}`, `bob${pair}`]);
const members = NAMES.flat().map((name) => ({ id: idOf(name), priority: 12 }));
const fleet = {
  domain: MCOP_DOMAIN,
  // Accept 9: every request below goes to a PSI with no user part.
  identities: { participating: MCOP_PSI },
  users: NAMES.flat().map((name) => ({
    id: idOf(name),
    publicId: `sip:${name}@${MCOP_DOMAIN}`,
    password: PASSWORD,
    allow: ["private-call", "private-call-participation", "automatic-commencement"],
  })),
  groups: [
    { id: GROUP_A, kind: "prearranged", members },
    { id: `sip:groupB@${MCOP_DOMAIN}`, kind: "prearranged", members, maxTalkTime: 1 },
  ],
};

let cluster: Cluster;
let pair = -1;
beforeAll(async () => {
  if (!existsSync(sharedPath("reference/mcop"))) return;
  cluster = await startCluster({ fleet, env: { MCPTT_SESSION_EXPIRES: "4", MCPTT_FLOOR_T1_MS: "6000" } });
});
beforeEach((context) => {
  needShared(context, "reference/mcop");
  pair++;
});
afterAll(() => cluster?.stop());

/** MCOP as `name`: its recorded messages where there are some, and its documented behaviour where not. */
async function mcop(name: string, { tokenInRegister = false } = {}) {
  const [socket, media] = await Promise.all([rawSip(cluster.sip, { user: name }), rawMedia()]);
  const readdress: Edit = (text) =>
    text
      .replaceAll("alice", name)
      .replace(/^Call-ID: /m, `$&${name}-`)
      .replace(/m=audio \d+/, `m=audio ${media.audioPort}`)
      .replace(/m=application \d+/, `m=application ${media.floorPort}`);
  const send = (file: string, ...edits: Edit[]) => socket.send(recorded(file, socket, readdress, ...edits));
  const replay = (file: string, ...edits: Edit[]) => socket.final(send(file, ...edits));
  const accepted = async (file: string, ...edits: Edit[]) => {
    const response = await replay(file, ...edits);
    expect(response.line, `${file}: ${response.get("Warning")}`).toBe("SIP/2.0 200 OK");
    return response;
  };

  const token = withToken(await tokenFor(cluster.http, name));
  const folder = tokenInRegister ? "regtoken" : "group-call";
  const challenge = await replay(`${folder}/01-REGISTER`, token);
  await accepted(`${folder}/02-REGISTER`, token, answering(challenge));
  onTestFinished(async () => {
    const callId = withHeader("Call-ID", challenge.callId);
    await accepted("group-call/19-REGISTER", callId, answering(challenge));
    await socket.close();
    media.close();
  });
  // Accept 1 and 3: a SIP URI as client ID, no XML declaration, LF line ends and an unrelated entity id.
  const withoutToken: Edit = (text) => text.replace(/<mcptt-access-token.*<\/mcptt-access-token>/s, "");
  await accepted("group-call/03-PUBLISH", tokenInRegister ? withoutToken : token);
  const subscribed = await accepted("group-call/04-SUBSCRIBE");
  await accepted("group-call/06-PUBLISH");
  for (let groups = 0; groups < 2; ) {
    const notify = await socket.take(isRequest("NOTIFY"));
    socket.respond(notify, 200);
    groups = notify.body.split('status="affiliated"').length - 1;
  }

  /** Section 6: a multipart 200 with no feature tags, no Session-Expires and no `i=speech`. */
  function answer(invite: Raw) {
    media.connect(invite.body);
    const sdp = sdpFor(media, /mc_priority=\d/.exec(invite.body)[0]).replace("i=speech\r\n", "");
    const body = multipart({ "application/sdp": sdp, [INFO]: infoXml({ "mcptt-called-party-id": idOf(name) }) });
    socket.respond(invite, 200, { "Content-Type": MULTIPART }, body);
  }
  const press = (file: string) => media.sendFloor(recordedPacket(file));
  return { ...socket, ...media, id: idOf(name), subscribed, send, replay, accepted, answer, press };
}

const signInPair = (options = {}) => Promise.all(NAMES[pair].map((name) => mcop(name, options)));

async function callUp({ folder = "group-call", edits = [] as Edit[], tokenInRegister = false } = {}) {
  const [alice, bob] = await signInPair({ tokenInRegister });
  const [inviteFile, ackFile] = folder === "floor" ? ["03-INVITE", "04-ACK"] : ["08-INVITE", "09-ACK"];
  const calling = alice.accepted(`${folder}/${inviteFile}`, ...edits);
  const invite = await bob.take(isRequest("INVITE"));
  bob.answer(invite);
  const ok = await calling;
  alice.connect(ok.body);
  alice.send(`${folder}/${ackFile}`, inDialog(ok));
  await bob.take(isRequest("ACK"));
  await bob.next("taken");
  return { alice, bob, invite, ok };
}

test("the recorded group call; Send 1, 2, 6, 7, 8 and 9; Accept 1, 3, 4, 8 and 9", async () => {
  const { alice, bob, invite, ok } = await callUp();
  const [, boundary] = /^multipart\/mixed; ?boundary=([^"\s;]+)$/.exec(invite.get("Content-Type"));
  const [preamble, sdp, info, end] = invite.body.split(`--${boundary}`);
  expect([preamble, end]).toEqual(["", "--\r\n"]);
  expect(sdp).toMatch(/^\r\nContent-Type: application\/sdp\r\n\r\nv=0\r\n/);
  expect(info).toMatch(/^\r\nContent-Type: application\/vnd\.3gpp\.mcptt-info\+xml\r\n\r\n</);
  for (const part of [sdp, info]) expect(part.trimEnd().split("\r\n\r\n")).toHaveLength(2);

  // The group document gives both users priority 12.
  expect(ok.body).toContain("a=fmtp:MCPTT mc_priority=7;mc_granted;mc_implicit_request\r\n");
  expect(/mc_priority=(\d+)/.exec(sdp)[1]).toBe("9");
  expect(invite.all("Answer-Mode")).toEqual(["Auto"]);
  expect(invite.all("Require")).toEqual([]);
  expect(info).toContain("<session-type>prearranged</session-type>");
  const uris = [...info.matchAll(/<([\w-]+) type="Normal">\s*<mcpttURI>(.*?)</g)].map(([, name, uri]) => [name, uri]);
  expect(Object.fromEntries(uris)).toEqual({
    "mcptt-request-uri": bob.id,
    "mcptt-calling-user-id": alice.id,
    "mcptt-calling-group-id": GROUP_A,
  });
  // Section 6: it dereferences an empty element.
  expect(info).not.toMatch(/\/>|<([\w-]+)[^>]*>\s*<\/\1>/);

  const speech = recordedPacket("group-call/10-rtp");
  alice.sendSpeech(speech);
  await expect
    .poll(() => bob.speech.map((one) => [one[1] & 0x7f, one.subarray(12)]))
    .toEqual([[96, speech.subarray(12)]]);
  alice.press("group-call/11-floor-release");
  await Promise.all([alice.next("idle"), bob.next("idle")]);
  alice.press("group-call/12-floor-request");
  expect((await alice.next("granted")).fields.get(0)).toEqual(hex("05 00"));
  alice.press("group-call/13-floor-ack");
  alice.press("group-call/14-floor-release");
  await alice.next("idle");
  await alice.accepted("group-call/15-BYE", inDialog(ok));
  bob.respond(await bob.take(isRequest("BYE")), 200);

  await alice.accepted("group-call/17-SUBSCRIBE", inDialog(alice.subscribed));
  alice.respond(await alice.take((one) => /^terminated/.test(one.get("Subscription-State") ?? "")), 481);
  // Accept 8: the 481 has cost it nothing.
  const again = alice.send("floor/03-INVITE");
  bob.answer(await bob.take((one) => isRequest("INVITE")(one) && one.callId !== invite.callId));
  expect((await alice.final(again)).status).toBe(200);
});

test("the recorded floor exchange; Send 3, 4 and 5; Accept 6 and 7", async () => {
  const { alice, bob, ok } = await callUp({ folder: "floor" });
  // RFC 3550 6.4.2 and 6.5: RR and SDES under another SSRC.
  alice.sendFloor(hex("80 c9 0001 0badcafe 81 ca 0002 0badcafe 01 01 61 00"));
  alice.sendSpeech(recordedPacket("floor/05-rtp"));
  await expect.poll(() => bob.speech).toHaveLength(1);
  alice.press("floor/06-floor-release");
  await Promise.all([alice.next("idle"), bob.next("idle")]);

  bob.press("group-call/12-floor-request");
  await bob.next("granted");
  const taken = await alice.next("taken");
  expect([[...taken.fields.keys()], String(taken.fields.get(4))]).toEqual([[4, 5, 8, 13, 14], bob.id]);
  alice.press("floor/07-floor-ack");
  alice.press("floor/08-floor-request");
  expect([...(await alice.next("deny")).fields]).toEqual([[2, hex("0001")]]);
  alice.press("floor/09-floor-ack");
  alice.press("floor/10-floor-ack");
  alice.sendSpeech(recordedPacket("floor/05-rtp"));
  expect([...(await alice.next("revoke")).fields]).toEqual([[2, hex("0003")]]);
  alice.press("floor/12-floor-release");
  bob.press("group-call/14-floor-release");
  await alice.next("idle");
  alice.press("floor/11-floor-request");
  await alice.next("granted");
  await alice.accepted("floor/13-BYE", inDialog(ok));

  // Section 7: any other field makes it drop the message.
  const understood = {
    [FLOOR.granted]: [1, 0, 6, 7, 9, 3, 11, 13, 14],
    [FLOOR.taken]: [4, 5, 6, 8, 11, 13, 14],
    [FLOOR.idle]: [8, 11, 13],
    [FLOOR.deny]: [2, 6, 11],
    [FLOOR.revoke]: [2, 11],
  };
  for (const { subtype, fields } of [...alice.floorMessages(), ...bob.floorMessages()]) {
    expect(understood[subtype]).toEqual(expect.arrayContaining([...fields.keys()]));
  }
  expect(bob.speech).toHaveLength(1);
});

test("Send 10: a talker who is over time is stopped by Floor Revoke, before any Idle or Taken", async () => {
  const { alice } = await callUp({ edits: [(text) => text.replace("groupA", "groupB")] });
  alice.sendSpeech(recordedPacket("group-call/10-rtp"));
  expect([...(await alice.next("revoke")).fields]).toEqual([[2, hex("0002")]]);
  expect(alice.floorMessages().find(({ subtype }) => subtype !== FLOOR.granted).subtype).toBe(FLOOR.revoke);
  alice.press("group-call/11-floor-release");
  await alice.next("idle");
});

test("Accept 5: neither side has to refresh the session, because the server does", async () => {
  const { alice, bob, ok } = await callUp();
  expect([ok.get("Session-Expires"), ok.all("Require")]).toEqual(["4;refresher=uas", []]);
  // The second refresh comes when the first interval is over.
  for (const cseq of [0, 1]) {
    const refresh = async (radio: typeof alice, first: number) =>
      radio.respond(await radio.take((one) => one.get("CSeq") === `${first + cseq} UPDATE`), 200);
    await Promise.all([refresh(alice, 1), refresh(bob, 2)]);
  }
  await alice.accepted("group-call/15-BYE", inDialog(ok));
});

test("Accept 2: alert-ind twice and out of order; what we pass on is valid against the schema", async (context) => {
  const twice: Edit = (text) => text.replace(/ *<alert-ind.*<\/alert-ind>\n/s, "$&$&");
  const { invite } = await callUp({ edits: [twice] });
  expect(infoBodiesOf(invite.text).map(needSchemas(context))).toEqual([[]]);
});

test("the token in REGISTER, and not in PUBLISH, is enough to call and be called", async () => {
  const { alice, invite } = await callUp({ tokenInRegister: true });
  expect(invite.body).toContain(alice.id);
});

describe("the recorded CANCEL", () => {
  test("ends a group call that is ringing", async () => {
    const [alice, bob] = await signInPair();
    const cancel = recorded("cancel/04-CANCEL", alice);
    // The recording cancels a private call, so the group INVITE takes its identifiers.
    const identifiers = ["Via", "From", "CSeq"].map((name) =>
      withHeader(name, new RegExp(`^${name}: (.*)`, "m").exec(cancel)[1].replace("CANCEL", "INVITE")),
    );
    const calling = alice.send("group-call/08-INVITE", ...identifiers);
    const invite = await bob.take(isRequest("INVITE"));
    bob.respond(invite, 180);
    const sameCall = ["Call-ID", "From"].map((name) => withHeader(name, calling.get(name)));
    await alice.accepted("cancel/04-CANCEL", ...sameCall);
    const terminated = await alice.final(calling);
    expect(terminated.status).toBe(487);
    alice.send("cancel/05-ACK", ...sameCall, withHeader("To", terminated.get("To")));
    bob.respond(await bob.take(isRequest("CANCEL")), 200);
    bob.respond(invite, 487);
    expect((await bob.take(isRequest("ACK"))).get("Via")).toBe(invite.get("Via"));
  });

  test("Accept 4: its own INVITE, 2.7 kB on UDP, is read to the end", async () => {
    const alice = await mcop(NAMES[pair][0]);
    // The session type is in the last part.
    const refused = await alice.replay("cancel/03-INVITE", (text) => text.replace(">private<", "><"));
    expect([refused.status, refused.get("Warning")]).toEqual([400, expect.stringContaining("no <session-type>")]);
  });
});

test("the recorded private call", async () => {
  const [alice, bob] = await signInPair();
  const calling = alice.accepted("private/03-INVITE", (text) => text.replace(idOf("bob"), bob.id));
  const invite = await bob.take(isRequest("INVITE"));
  expect(invite.all("Answer-Mode")).toEqual(["Auto"]);
  expect(invite.body).toContain("<session-type>private</session-type>");
  expect(/<mcptt-calling-user-id.*?<mcpttURI>(.*?)</s.exec(invite.body)[1]).toBe(alice.id);
  bob.answer(invite);
  const ok = await calling;
  expect(ok.body).toContain("mc_granted");
  alice.connect(ok.body);
  alice.send("private/04-ACK", inDialog(ok));
  await bob.next("taken");
  const packet = recordedPacket("private/05-rtp");
  alice.sendSpeech(packet);
  await expect.poll(() => bob.speech.map((heard) => heard.subarray(12))).toContainEqual(packet.subarray(12));
  alice.press("private/06-floor-release");
  await bob.next("idle");
  await alice.accepted("private/07-BYE", inDialog(ok));
  bob.respond(await bob.take(isRequest("BYE")), 200);
});
