import { once } from "node:events";
import {
  acceptsMcptt,
  answerPart,
  type FloorParameters,
  ICSI,
  infoPart,
  offerPart,
  readAmrPayload,
  readFloorMessages,
  readInfo,
  readMedia,
  readRtp,
  readWarnings,
  warningHeader,
  warnings,
  writeAmrPayload,
  writeFloorMessage,
  writeRtp,
} from "@mcptt/mcptt";
import { type HeaderFields, header, textPart } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { framesOf } from "../../../tests/support/radios.ts";
import type { AmrFrame, RadioOptions } from "../src/index.ts";
import { CONTACT, FIRE, mediaPorts, type Respond, scriptedServer, udpPort } from "./scripted-server.ts";

const BOB = "sip:bob@mcptt.test";
const speech = (frame: AmrFrame) =>
  writeRtp({
    marker: false,
    payloadType: 96,
    sequence: 1,
    timestamp: 1,
    ssrc: 1,
    payload: writeAmrPayload({ frames: [frame] }, "octet-aligned"),
  });

async function calling(floor: FloorParameters = {}, options: Partial<RadioOptions> = {}, headers: HeaderFields = {}) {
  const [server, media] = [await scriptedServer(), await mediaPorts(floor)];
  const answer = (request: Parameters<typeof readMedia>[0], respond: Respond) =>
    respond(200, { headers: { contact: CONTACT, ...headers }, parts: [answerPart(readMedia(request), media.local)] });
  return { server, media, answer, radio: await server.signIn(options) };
}

describe("10.1.1.2.1.1 making a call", () => {
  test("steps 3 to 14: the INVITE", async () => {
    const { server, radio, answer } = await calling({}, { mediaAddress: "127.0.0.9" });
    server.next("INVITE", answer);
    await (await radio.call(FIRE)).hangUp();
    const [invite] = server.sent("INVITE");
    expect(invite.uri).toBe("sip:participating@mcptt.test");
    expect(header(invite, "contact")).toMatch(
      /;\+g\.3gpp\.mcptt;\+g\.3gpp\.icsi-ref="urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt"$/,
    );
    expect(acceptsMcptt(invite)).toEqual({ mcptt: true, icsi: true });
    expect(
      ["p-preferred-service", "supported", "session-expires", "p-preferred-identity"].map((name) =>
        header(invite, name),
      ),
    ).toEqual([ICSI, "timer", "1800", "<sip:radio-1@mcptt.test>"]);
    expect(readInfo(invite)).toEqual({ sessionType: "prearranged", requestUri: FIRE, clientId: "urn:uuid:1" });
    expect(readMedia(invite)).toMatchObject({ audio: { host: "127.0.0.9" }, floor: { implicitRequest: true } });
    expect(server.requests.slice(-2).map(({ method, uri }) => `${method} <${uri}>`)).toEqual([
      `ACK ${CONTACT}`,
      `BYE ${CONTACT}`,
    ]);
  });

  test.each(["octet-aligned", "bandwidth-efficient"] as const)(
    "a grant in the answer: %s speech, then a release",
    async (packing) => {
      const { server, media, radio, answer } = await calling({ granted: true, implicitRequest: true }, { packing });
      server.next("INVITE", answer);
      const talking = (await radio.call(FIRE)).talk(framesOf(1, 5));
      const floorMessages = () => media.floor.received.flatMap(readFloorMessages).map(({ type }) => type);
      await expect.poll(() => [...new Set(floorMessages())]).toEqual(["release"]);
      media.floor.send(
        writeFloorMessage({ type: "idle", ssrc: 1 }),
        readMedia(server.sent("INVITE")[0]).floor?.port ?? 0,
      );
      expect(await talking).toBe(5);
      const packets = media.audio.received
        .filter(({ length }) => length > 12)
        .flatMap((datagram) => readRtp(datagram) ?? []);
      expect(packets.flatMap(({ payload }) => readAmrPayload(payload, packing)?.frames)).toEqual(framesOf(1, 5));
      expect(packets.map(({ timestamp, marker }) => [(timestamp - packets[0].timestamp) >>> 0, marker])).toEqual(
        [0, 320, 640, 960, 1280].map((step) => [step, step === 0]),
      );
    },
  );

  test("24.380 6.2.4: a floor message that overtakes the 200 is held", async () => {
    const { server, media, radio, answer } = await calling();
    server.next("INVITE", (request, respond) => {
      media.floor.send(
        writeFloorMessage({ type: "taken", ssrc: 1, grantedParty: BOB }),
        readMedia(request).floor?.port ?? 0,
      );
      setTimeout(answer, 20, request, respond);
    });
    expect(await once(await radio.call(FIRE), "talker")).toEqual([BOB]);
  });

  test("a refusal gives its status, warning and step", async () => {
    const { server, radio } = await calling();
    const headers = { warning: warningHeader(warnings.notAffiliated, "x"), "mcptt-refused-by": "10.1.1.4.2 8a" };
    server.next("INVITE", (_, respond) => respond(403, { headers }));
    await expect(radio.call(FIRE)).rejects.toMatchObject({
      status: 403,
      warning: { code: 120, text: "user is not affiliated to this group" },
      refusedBy: "10.1.1.4.2 8a",
    });
  });

  test.each([487, 200])("a cancelled call that ends with %i leaves nothing behind", async (status) => {
    const { server, radio, answer } = await calling();
    const cancel = new AbortController();
    server.next("INVITE", (invite, respond) => {
      respond(183);
      server.next("CANCEL", (_, confirm) => {
        confirm(200);
        if (status === 200) answer(invite, respond);
        else respond(status);
      });
      cancel.abort();
    });
    await expect(radio.call(FIRE, { signal: cancel.signal })).rejects.toMatchObject({ name: "AbortError" });
    expect(server.sent("BYE")).toHaveLength(status === 200 ? 1 : 0);
    expect(radio.calls).toEqual([]);
  });

  test("RFC 4028: follows a 422, refreshes, and ends the call when the refresh gets 481", async () => {
    const { server, radio, answer } = await calling({}, {}, { "session-expires": "1;refresher=uac" });
    server.next("INVITE", (_, respond) => respond(422, { headers: { "min-se": 3600 } }));
    server.next("INVITE", answer);
    server.next("INVITE", answer);
    server.next("INVITE", (_, respond) => respond(481));
    expect(await (await radio.call(FIRE)).ended).toBe("lost");
    expect(server.sent("INVITE").map((invite) => header(invite, "session-expires"))).toEqual([
      "1800",
      "3600",
      "1;refresher=uac",
      "1;refresher=uac",
    ]);
  });
});

describe("10.1.1.2.1.2 being called", () => {
  async function called(options: Partial<RadioOptions> = {}, headers: HeaderFields = {}) {
    const [server, media] = [await scriptedServer(), await mediaPorts()];
    const radio = await server.signIn(options);
    const parts = [
      offerPart(media.local),
      infoPart({ sessionType: "prearranged", callingGroupId: FIRE, callingUserId: BOB }),
    ];
    return { server, media, radio, ...server.invite({ headers, parts }) };
  }

  test("answers automatically, opens both pinholes, and is released by BYE", async () => {
    const { server, media, radio, statuses } = await called();
    const [call] = await once(radio, "call");
    expect(call).toMatchObject({ group: FIRE, caller: BOB });
    await expect.poll(statuses).toEqual([200]);
    await expect.poll(() => [media.audio.received[0]?.length, media.floor.received[0]?.[1]]).toEqual([12, 201]);
    expect((await server.inCall("BYE")).status).toBe(200);
    expect(await call.ended).toBe("released");
    expect((await server.inCall("BYE")).status).toBe(481);
  });

  test.each([
    ["accept", [180, 200]],
    ["decline", [180, 480]],
    ["cancel", [180, 487]],
  ] as const)("manual answer: %s", async (action, expected) => {
    const { radio, statuses, responses, cancel } = await called({ answerMode: "manual" }, { "answer-mode": "Auto" });
    const [invitation] = await once(radio, "invitation");
    if (action === "cancel") await Promise.all([once(invitation, "cancelled"), cancel()]);
    else await invitation[action]();
    await expect.poll(statuses).toEqual(expected);
    expect(readWarnings(responses[1]).map(({ code }) => code)).toEqual(action === "decline" ? [110] : []);
    if (action !== "accept") await expect(invitation.accept()).rejects.toThrow("has ended");
    expect(radio.calls).toHaveLength(action === "accept" ? 1 : 0);
  });

  test.each([
    ["manual", { "priv-answer-mode": "Auto" }, 200],
    ["automatic", { "answer-mode": "Manual;require" }, 180],
    ["automatic", { require: "precondition" }, 420],
  ] as const)("set to %s, %j gets %i", async (answerMode, headers, status) => {
    await expect.poll((await called({ answerMode }, headers)).statuses).toEqual([status]);
  });

  test.each(["request", "ACK"])(
    "a re-INVITE with the address in its %s moves the media, and no other is heard",
    async (where) => {
      const { server, media, radio, responses } = await called();
      const [call] = await once(radio, "call");
      await expect.poll(() => responses.length).toBe(1);
      const [moved, stranger] = [await mediaPorts(), await udpPort()];
      const sdp = { parts: [offerPart(moved.local)] };
      const { port } = readMedia(
        await (where === "ACK" ? server.inCall("INVITE", {}, sdp) : server.inCall("INVITE", sdp)),
      ).audio;
      expect((await server.inCall("INVITE", { parts: [textPart("application/sdp", "v=0")] })).status).toBe(488);
      await expect.poll(() => moved.audio.received.length).toBeGreaterThan(0);
      const frames = framesOf(2, 3);
      for (const [index, from] of [media.audio, stranger, moved.audio].entries())
        from.send(speech(frames[index]), port);
      expect((await once(call, "frame"))[0]).toEqual(frames[2]);
    },
  );
});
