import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseMessage, parseSdp, unicastAddress } from "@mcptt/sip";
import { describe, expect, type TestContext, test } from "vitest";
import { needShared } from "../../../tests/support/needs.ts";
import { acceptsMcptt, answerPart, readInfo, readMedia, readPresence, readSettings } from "../src/index.ts";
import { textOf } from "./messages.ts";

const ALICE = "sip:mcptt_id_alice@organization.org";
const GROUP_A = "sip:groupA@organization.org";
const mcop = (context: TestContext, name: string) =>
  parseMessage(readFileSync(needShared(context, `reference/mcop/${name}.sip`)));

describe("what MCOP sends", () => {
  test("service authorisation", (context) => {
    const publish = mcop(context, "group-call/03-PUBLISH");
    expect(readInfo(publish)).toEqual({ accessToken: "TEST-TOKEN", requestUri: ALICE, clientId: ALICE });
    expect(readSettings(publish)).toEqual({ answerMode: "automatic", profileIndex: 0 });
  });

  test("affiliation", (context) => {
    expect(readInfo(mcop(context, "group-call/04-SUBSCRIBE"))).toEqual({ requestUri: ALICE });
    expect(readPresence(mcop(context, "group-call/06-PUBLISH"))).toEqual({
      entity: ALICE,
      pId: `${ALICE}1797729456189`,
      tuples: [{ id: ALICE, affiliations: [{ group: GROUP_A }, { group: "sip:groupB@organization.org" }] }],
    });
  });

  test("a group call", (context) => {
    const invite = mcop(context, "group-call/08-INVITE");
    expect(readInfo(invite)).toEqual({ sessionType: "prearranged", requestUri: GROUP_A, alert: false });
    expect(acceptsMcptt(invite)).toEqual({ mcptt: true, icsi: true });
    const offer = readMedia(invite);
    expect(offer.audio).toEqual({ host: "127.0.0.2", port: 1800, payloadType: 115, octetAligned: true });
    expect(offer.floor).toEqual({
      host: "127.0.0.2",
      port: 40250,
      priority: 7,
      queueing: false,
      granted: true,
      implicitRequest: true,
    });
    const floor = { priority: 200, queueing: true, granted: true, implicitRequest: true };
    const answer = answerPart(offer, {
      host: "127.0.0.1",
      audioPort: 2,
      floorPort: 4,
      sessionId: 1,
      version: 1,
      floor,
    });
    expect(textOf(answer)).toContain("a=fmtp:MCPTT mc_priority=7;mc_granted;mc_implicit_request\r\n");
  });

  test("every INVITE has a session type and AMR-WB", (context) => {
    const root = needShared(context, "reference/mcop");
    const names = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) =>
      name.endsWith("INVITE.sip"),
    );
    const invites = names.map((name) => parseMessage(readFileSync(join(root, name))));
    expect(new Set(invites.map((invite) => readInfo(invite)?.sessionType))).toEqual(
      new Set(["prearranged", "chat", "private"]),
    );
    expect(new Set(invites.map((invite) => readMedia(invite).audio.payloadType))).toEqual(new Set([115]));
    expect(readInfo(mcop(context, "emergency/03-INVITE"))).toMatchObject({ emergency: true, alert: false });
  });
});

test.for([
  ["ipv4-mapped-ipv6", ["192.0.2.2", "192.0.2.2"]],
  ["ipv6-in-sdp", ["2001:db8::20", "2001:db8::20"]],
  ["mult-ip-in-sdp", ["192.0.2.1", "2001:db8::1"]],
] as const)("RFC 5118: the SDP of %s", ([name, hosts], context) => {
  // These declare too short a Content-Length, so the body is cut out by hand.
  const file = readFileSync(needShared(context, `reference/sip-messages/rfc5118-valid/${name}.dat`));
  const streams = parseSdp(file.subarray(file.indexOf("v=0")));
  expect(streams.map(({ address = "" }) => unicastAddress(address))).toEqual(hosts);
});
