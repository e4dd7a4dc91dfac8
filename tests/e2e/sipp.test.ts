import { afterAll, beforeAll, expect, type TestContext, test } from "vitest";
import { capture, infoBodiesOf, needSchemas, type Packet } from "../support/capture.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { needTool } from "../support/needs.ts";
import { DOMAIN, fleetOf, userId } from "../support/radios.ts";
import { FLOOR, hex, speechPacket } from "../support/raw-media.ts";
import { type SippRadio, sippRadio } from "../support/sipp.ts";

const POLICE = `sip:police@${DOMAIN}`;
// TS 24.380 8.2.4 at priority 1, and 8.2.7 with the bit that asks for a Floor Ack.
const REQUEST = hex("80 cc 0003 11223344 4d435054 00 02 0100");
const RELEASE = hex("94 cc 0002 11223344 4d435054");
/** Shorter than its length says. The server must ignore it, and tshark must not. */
const TRUNCATED = hex("80 cc 0009 11223344 4d435054 00");
const FIRST_BURST = [1, 2, 3, 4, 5];
const SECOND_BURST = [11, 12, 13];

let cluster: Cluster;
beforeAll(async () => {
  const fleet = fleetOf(4, [{ id: POLICE, kind: "prearranged", members: [userId(4)] }]);
  cluster = await startCluster({ fleet, env: { MCPTT_FLOOR_T1_MS: "6000" } });
});
afterAll(() => cluster?.stop());

async function playCall([caller, callee, joiner, outsider]: SippRadio[]) {
  await Promise.all([caller.signIn(), callee.signIn(), outsider.signIn(POLICE)]);
  await outsider.play("not-affiliated").passed;
  const [answer, call] = [callee.play("answer"), caller.play("call")];
  await Promise.all([answer.connected(), call.connected()]);
  await Promise.all([caller.next("granted"), callee.next("taken")]);
  caller.sendFloor(RELEASE);
  await Promise.all([caller.next("ack"), callee.next("idle")]);

  await joiner.signIn();
  const join = joiner.play("join");
  await Promise.all([join.connected(), joiner.next("idle")]);

  /** Whether `radio` has heard exactly these frames. */
  const hears = (radio, marks: number[]) =>
    expect
      .poll(() => radio.speech.map((packet) => packet.subarray(12)))
      .toEqual(marks.map((mark) => speechPacket(0, mark).subarray(12)));

  caller.sendFloor(REQUEST);
  await Promise.all([caller.next("granted"), callee.next("taken"), joiner.next("taken")]);
  caller.sendFloor(TRUNCATED);
  callee.sendFloor(REQUEST);
  joiner.sendSpeech(speechPacket(104, 99));
  await Promise.all([callee.next("deny"), joiner.next("revoke")]);
  joiner.sendFloor(RELEASE);
  for (const mark of FIRST_BURST) caller.sendSpeech(speechPacket(104, mark));
  await Promise.all([hears(callee, FIRST_BURST), hears(joiner, FIRST_BURST)]);
  caller.sendFloor(RELEASE);
  await callee.next("idle");

  callee.sendFloor(REQUEST);
  await callee.next("granted");
  for (const mark of SECOND_BURST) callee.sendSpeech(speechPacket(96, mark));
  await Promise.all([hears(caller, SECOND_BURST), hears(joiner, [...FIRST_BURST, ...SECOND_BURST])]);

  // The call outlives its initiator, and ends when one participant is left.
  await call.hangUp();
  await join.hangUp();
  await answer.passed;
  await hears(callee, FIRST_BURST);
}

async function playAndCapture(context: TestContext) {
  const radios = await Promise.all([1, 2, 3, 4].map((n) => sippRadio(context, cluster, n)));
  const [audio, floor] = [radios.map((one) => one.audioPort), radios.map((one) => one.floorPort)];
  const { decode } = await capture({ sip: [cluster.sipPort], audio, floor, host: radios[0].host }, () =>
    playCall(radios),
  );
  const isOurs = ({ from, to }: Packet) => from === cluster.sipPort || [...audio, ...floor].includes(to);
  const sent = async (reader: TestContext, fields?: string[]) => (await decode(reader, fields)).filter(isOurs);
  return { radios, sent, decode, isOurs };
}

/** The call is played once, by whichever test runs first. */
let playing: ReturnType<typeof playAndCapture>;
function played(context: TestContext) {
  needTool(context, "sipp");
  playing ??= playAndCapture(context);
  return playing;
}
const distinct = (values: unknown[]) => [...new Set(values.map(String))].sort();

test("SIPp radios sign in, affiliate, call, answer, join, take turns to talk and hang up", async (context) => {
  const { radios } = await played(context);
  expect(radios.map(({ speech }) => speech.length)).toEqual([3, 5, 8, 0]);
});

test("tshark reads every packet that the server sent, and complains of none", async (context) => {
  const { decode, isOurs } = await played(context);
  const all = await decode(context);
  const faulty = all.filter(({ complaints }) => complaints.length > 0);
  expect(faulty.map(({ payload, complaints }) => [payload.toString("latin1"), complaints])).toEqual([
    [TRUNCATED.toString("latin1"), expect.anything()],
  ]);
  const packets = all.filter(isOurs);
  expect(distinct(packets.map(({ protocols }) => protocols.join(":")))).toEqual([
    "rtcp",
    "rtp",
    "sip",
    "sip:mime_multipart:sdp:xml",
    "sip:sdp",
    "sip:xml",
  ]);
});

test("tshark finds the standard's values in our SIP and SDP", async (context) => {
  const fields = ["sip.Status-Code", "sip.CSeq.method", "sdp.media.proto", "sdp.mime.type", "sdp.sample_rate"];
  const packets = (await (await played(context)).sent(context, fields)).filter(({ from }) => from === cluster.sipPort);
  const kinds = packets.map(({ get }) => `${get("sip.CSeq.method")} ${get("sip.Status-Code") ?? "request"}`);
  expect(distinct(kinds.filter((kind) => kind !== "INVITE 100"))).toEqual([
    ...["ACK request", "BYE 200", "BYE request", "INVITE 200", "INVITE 403", "INVITE request", "NOTIFY request"],
    ...["PUBLISH 200", "REGISTER 200", "REGISTER 401", "SUBSCRIBE 200"],
  ]);
  const withSdp = packets.filter(({ protocols }) => protocols.includes("sdp"));
  const media = withSdp.map(({ all, get }) => [all("sdp.media.proto"), get("sdp.mime.type"), get("sdp.sample_rate")]);
  expect(distinct(media)).toEqual(["RTP/AVP,udp,AMR-WB,16000"]);
});

test("tshark finds the standard's values in Floor Granted, Taken, Deny, Idle, Revoke and Ack", async (context) => {
  const { radios, sent } = await played(context);
  const names = ["duration", "priority", "perm_to_req_floor", "floor_ind", "source", "msg_type"];
  names.push("rej_cause.floor_deny", "rej_cause.floor_revoke");
  const fields = [
    "rtcp.app.name",
    "rtcp.mcptt.granted_partys_id",
    ...names.map((name) => `rtcp.app_data.mcptt.${name}`),
  ];
  const packets = await sent(context, ["rtcp.app.subtype", ...fields]);
  const told = ({ floorPort }: SippRadio, subtype: number) =>
    distinct(
      packets
        .filter(({ to, get }) => to === floorPort && Number(get("rtcp.app.subtype")) === subtype)
        .map(({ all }) => fields.flatMap((field) => all(field).map((value) => `${field.split(".").at(-1)}=${value}`))),
    );
  const [caller, callee, joiner] = radios;
  const taken = (n: number) => `name=MCPT,granted_partys_id=${userId(n)},perm_to_req_floor=1,floor_ind=32768`;
  expect(told(caller, FLOOR.granted)).toEqual(["name=MCPT,duration=30,priority=1,floor_ind=32768"]);
  expect(told(joiner, FLOOR.taken)).toEqual([taken(1), taken(2)]);
  expect(told(callee, FLOOR.deny)).toEqual(["name=MCPT,floor_deny=1"]);
  expect(told(callee, FLOOR.idle)).toEqual(["name=MCPT,floor_ind=32768"]);
  expect(told(joiner, FLOOR.revoke)).toEqual(["name=MCPT,floor_revoke=3"]);
  expect(told(caller, FLOOR.ack)).toEqual(["name=MCPT,source=2,msg_type=4"]);
  expect(told(joiner, FLOOR.granted)).toEqual([]);
});

test("tshark finds AMR-WB in each leg's payload type, under the SSRC that Floor Taken named", async (context) => {
  const { radios, sent } = await played(context);
  const named = "rtcp.app_data.mcptt.rtcp";
  const packets = await sent(context, ["rtp.p_type", "rtp.ssrc", "amr.wb.toc.ft", "amr.toc.q", named]);
  const heard = radios.slice(0, 3).map(({ audioPort, floorPort }) => {
    const speech = packets.filter(({ to }) => to === audioPort);
    const announced = packets.filter(({ to }) => to === floorPort).map(({ get }) => Number(get(named)));
    for (const { get } of speech) expect(announced).toContain(Number(get("rtp.ssrc")));
    return speech.map(({ get }) => `${get("rtp.p_type")} mode ${get("amr.wb.toc.ft")} good ${get("amr.toc.q")}`);
  });
  const frames = (count: number, type: number) =>
    Array(count).fill(expect.stringMatching(`^${type} mode 8 good (1|True)$`));
  expect(heard).toEqual([frames(3, 104), frames(5, 96), frames(8, 104)]);
});

test("every mcptt-info that the server sent is valid against the schema", async (context) => {
  const complaintsOf = needSchemas(context);
  const bodies = (await (await played(context)).sent(context)).flatMap(({ payload }) => infoBodiesOf(payload));
  expect(bodies.length).toBeGreaterThan(0);
  expect(bodies.flatMap(complaintsOf)).toEqual([]);
  expect(complaintsOf(bodies[0].replace("<session-type>", "<unknown/><session-type>"))).toHaveLength(1);
});
