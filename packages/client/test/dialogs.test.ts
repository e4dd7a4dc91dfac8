import { once } from "node:events";
import { infoPart, mediaTypes, offerPart } from "@mcptt/mcptt";
import { type BodyPart, type HeaderFields, header, textPart } from "@mcptt/sip";
import { expect, test } from "vitest";
import type { RadioOptions } from "../src/index.ts";
import { CONTACT, FIRE, mediaPorts, scriptedServer } from "./scripted-server.ts";

async function invited(headers: HeaderFields, options: Partial<RadioOptions> = {}, more: BodyPart[] = [], info = {}) {
  const [server, media] = [await scriptedServer(), await mediaPorts()];
  const radio = await server.signIn(options);
  const sdp = offerPart(media.local);
  const parts = [sdp, infoPart({ sessionType: "prearranged", callingGroupId: FIRE, ...info }), ...more];
  return { server, radio, sdp, ...server.invite({ headers, parts }) };
}

test("RFC 3262 4: each reliable provisional response gets one PRACK, and the ACK keeps the INVITE's number", async () => {
  const [server, media] = [await scriptedServer(), await mediaPorts()];
  const radio = await server.signIn();
  server.next("INVITE", (_, respond) => {
    for (const rseq of [7, 7, 9, 8]) respond(180, { headers: { contact: CONTACT, require: "100rel", rseq } });
    respond(200, { headers: { contact: CONTACT }, parts: [offerPart(media.local)] });
  });
  await (await radio.call(FIRE)).hangUp();
  expect(server.sent("PRACK").map((prack) => header(prack, "rack"))).toEqual(["7 1 INVITE", "8 1 INVITE"]);
  expect(["PRACK", "ACK", "BYE"].flatMap(server.sent).map(({ cseq }) => cseq)).toEqual([2, 3, 1, 4]);
});

test("RFC 3262 3: a 180 that must be reliable is repeated, and its PRACK is answered", async () => {
  const { server, responses, statuses } = await invited({ require: "100rel" }, { answerMode: "manual" });
  await expect.poll(() => statuses().slice(0, 2)).toEqual([180, 180]);
  expect(responses.slice(0, 2).map((response) => header(response, "rseq"))).toEqual(["1", "1"]);
  expect((await server.inCall("PRACK", { headers: { rack: "2 1 INVITE" } })).status).toBe(481);
  expect((await server.inCall("PRACK", { headers: { rack: "1 1 INVITE" } })).status).toBe(200);
});

test("RFC 4028 9: a called radio refreshes, by UPDATE where it may, and follows a 422", async () => {
  const { server, responses } = await invited({ supported: "timer", "session-expires": 1, allow: "UPDATE" });
  server.next("UPDATE", (_, respond) => respond(422, { headers: { "min-se": 90 } }));
  await expect
    .poll(() => server.sent("UPDATE").map((update) => header(update, "session-expires")))
    .toEqual(["1;refresher=uac", "90;refresher=uac"]);
  expect(["session-expires", "require"].map((name) => header(responses[0], name))).toEqual([
    "1;refresher=uas",
    "timer",
  ]);
});

test("RFC 4028 10: a call that the server does not refresh as it promised is hung up", async () => {
  const { server, radio } = await invited({ supported: "timer", "session-expires": "1;refresher=uac" });
  const [call] = await once(radio, "call");
  expect(await call.ended).toBe("lost");
  await expect.poll(() => server.requests.at(-1)?.method).toBe("BYE");
});

test("RFC 3261 14: an upgrade that crosses the server's offer refuses it, and is sent again", async () => {
  const { server, radio, sdp } = await invited({});
  const [call] = await once(radio, "call");
  let crossed = 0;
  server.next("INVITE", async (_, respond) => {
    crossed = (await server.inCall("INVITE", { parts: [sdp] })).status;
    respond(491);
  });
  server.next("INVITE", (_, respond) => respond(200, { parts: [sdp] }));
  await call.upgrade("emergency");
  expect([crossed, call.priority]).toEqual([491, "emergency"]);
  expect(server.sent("INVITE").map((invite) => header(invite, "resource-priority"))).toEqual([
    "mcpttp.15",
    "mcpttp.15",
  ]);
});

test("an emergency whose location cannot be read is still told, and answered", async () => {
  const { radio, statuses } = await invited({}, {}, [textPart(mediaTypes.location, "<")], { emergency: true });
  expect(await once(radio, "priority")).toEqual([{ group: FIRE, priority: "emergency" }]);
  await expect.poll(statuses).toEqual([200]);
});

test.each([
  [{ chat: true, broadcast: true }, "cannot be a broadcast"],
  [{ alert: true }, "only with the priority"],
  [{ priority: "high" }, "is neither"],
  [{ priority: "emergency", location: { latitude: 91, longitude: 0 } }, "not a latitude"],
])("a call with %j is refused before anything is sent", async (options, cause) => {
  const server = await scriptedServer();
  const radio = await server.signIn();
  await expect(radio.call(FIRE, options)).rejects.toThrow(cause);
  expect([server.sent("INVITE"), radio.inEmergency]).toEqual([[], false]);
});
