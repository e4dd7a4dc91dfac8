import { once } from "node:events";
import { KeyIssuer, periodAt, readKeyMaterial, sendCallKey, srtpFor } from "@mcptt/crypto";
import { infoPart, offerPart, readInfo, readMedia, readWarnings, writeAmrPayload, writeRtp } from "@mcptt/mcptt";
import type { SipMessage } from "@mcptt/sip";
import { expect, onTestFinished, test, vi } from "vitest";
import { framesOf } from "../../../tests/support/radios.ts";
import { EncryptionError } from "../src/index.ts";
import { CONTACT, FIRE, mediaPorts, scriptedServer, USER } from "./scripted-server.ts";

// The server here is a dishonest one.

const [BOB, CAT] = ["sip:bob@mcptt.test", "sip:cat@mcptt.test"];
const NOON = Date.UTC(2030, 0, 1, 12);
const domain = { kmsUri: "kms.mcptt.test", periodSeconds: 86_400, offsetSeconds: 0 };
const issuer = new KeyIssuer("a secret", domain);
const [own, bobs] = [USER, BOB].map((user) => issuer.issue(user, periodAt(domain, NOON)));
const bob = readKeyMaterial(bobs, BOB);
const RELEASE_REASON = "authentication of the MIKEY-SAKE I_MESSAGE failed";

async function signedIn(keys: () => object | undefined = () => own) {
  vi.useFakeTimers({ toFake: ["Date"], now: NOON });
  onTestFinished(() => void vi.useRealTimers());
  const [server, media] = [await scriptedServer({ keys }), await mediaPorts()];
  const sdp = (secure: boolean, key?: Buffer) =>
    offerPart({ ...media.local, keyMessage: key?.toString("base64") }, { secure, octetAligned: true });
  return {
    server,
    media,
    sdp,
    radio: await server.signIn(),
    answerWith: (...parts: SipMessage["parts"]) =>
      server.next("INVITE", (_, respond) => respond(200, { headers: { contact: CONTACT }, parts })),
    inviteWith: (key: Buffer, callingUserId = BOB) =>
      server.invite({ parts: [sdp(true, key), infoPart({ sessionType: "private", callingUserId })] }),
  };
}

test("a call that is answered in the clear is released, and nothing is sent on it", async () => {
  const { server, media, sdp, radio, answerWith } = await signedIn();
  answerWith(sdp(false));
  await expect(radio.private.call(BOB, { encrypt: true })).rejects.toThrow("it was answered in the clear");
  expect(server.sent("BYE").map((bye) => readInfo(bye)?.releaseReason)).toEqual([RELEASE_REASON]);
  expect([radio.calls, media.audio.received]).toEqual([[], []]);
});

test("11.1.1.4.2: a first-to-answer call is released unless its answer has the key of a user who was called", async () => {
  const { server, sdp, radio, answerWith } = await signedIn();
  const { message } = sendCallKey(bob, USER, NOON);
  const attempts = [
    [undefined, BOB, [BOB, CAT], "the answer has no key"],
    [message, undefined, [BOB, CAT], "the other party is not named"],
    [message, CAT, [BOB, CAT], `not from ${CAT}`],
    [message, BOB, [CAT], `${BOB} was not called`],
  ] as const;
  for (const [key, calledPartyId, called, cause] of attempts) {
    answerWith(sdp(true, key), infoPart({ calledPartyId }));
    await expect(radio.private.firstToAnswer(called, { encrypt: true })).rejects.toThrow(cause);
  }
  expect(server.sent("BYE").map((bye) => readInfo(bye)?.releaseReason)).toEqual(attempts.map(() => RELEASE_REASON));
});

test("in a protected call clear speech, a replayed packet and a re-INVITE to clear speech change nothing", async () => {
  const { server, media, sdp, radio, inviteWith } = await signedIn();
  const { key, message } = sendCallKey(bob, USER, NOON);
  const { sender, receiver } = srtpFor(key, "caller");
  const heard = [];
  radio.on("call", (call) => call.on("frame", (frame, _, talker) => heard.push([frame, talker])));
  const { responses } = inviteWith(message);
  const ok = await vi.waitUntil(() => responses[0], 20_000);
  expect((await server.inCall("INVITE", { parts: [sdp(false)] })).status).toBe(488);

  const frames = framesOf(1, 3);
  const [first, clear, last] = frames.map((frame, sequence) => {
    const payload = writeAmrPayload({ frames: [frame] }, "octet-aligned");
    return writeRtp({ marker: false, payloadType: 96, sequence, timestamp: 0, ssrc: 1, payload });
  });
  const repeated = sender.protect(first);
  const { port } = readMedia(ok, { mayBeSecure: true }).audio;
  for (const packet of [repeated, clear, repeated, sender.protect(last)]) media.audio.send(packet, port);
  await expect.poll(() => heard).toEqual([frames[0], frames[2]].map((frame) => [frame, BOB]));

  await radio.calls[0].send(frames, { ignoreFloor: true });
  await expect.poll(() => media.audio.received.filter((packet) => (packet[1] & 0x7f) === 96)).toHaveLength(3);
  expect(media.audio.received.filter((packet) => !receiver.unprotect(packet))).toEqual([]);
});

test("a call ends when its own re-INVITE is answered in the clear", async () => {
  const { sdp, radio, answerWith } = await signedIn();
  answerWith(sdp(true), infoPart({ calledPartyId: CAT }));
  const call = await radio.private.call(BOB, { encrypt: true });
  expect(call).toMatchObject({ encrypted: true, peer: BOB });
  answerWith(sdp(false));
  await call.upgrade("emergency");
  expect(await call.ended).toBe("lost");
});

test("keys are fetched once a period, and a message from just before the change is still opened", async () => {
  const keys = vi.fn(() => issuer.issue(USER, periodAt(domain, Date.now())));
  const { radio, inviteWith } = await signedIn(keys);
  const midnight = NOON + 43_200_000;
  for (const [now, fetches] of [
    [midnight - 1000, 1],
    [midnight - 1000, 1],
    [midnight + 1000, 2],
  ]) {
    vi.setSystemTime(now);
    const called = once(radio, "call");
    inviteWith(sendCallKey(bob, USER, midnight - 1000).message);
    expect((await called)[0].encrypted).toBe(true);
    expect(keys).toHaveBeenCalledTimes(fetches);
  }
});

test("without a key server no call is placed, and one that comes is refused with 136", async () => {
  const { server, radio, inviteWith } = await signedIn(() => undefined);
  const failure = await radio.private.call(BOB, { encrypt: true }).catch((error) => error);
  expect(failure).toBeInstanceOf(EncryptionError);
  expect(failure.message).toBe("The call cannot be encrypted: the key server answered 501: None here.");
  expect(server.sent("INVITE")).toEqual([]);
  const { responses } = inviteWith(sendCallKey(bob, USER, NOON).message);
  await expect.poll(() => responses.map((one) => [one.status, readWarnings(one)[0]?.code])).toEqual([[488, 136]]);
});

test("neither an anonymous call nor a group call is placed with `encrypt`", async () => {
  const { server, radio } = await signedIn();
  await expect(radio.private.call(BOB, { encrypt: true, anonymous: true })).rejects.toThrow("cannot be anonymous");
  await expect(radio.call(FIRE, { encrypt: true } as object)).rejects.toThrow("Only a private call");
  expect(server.sent("INVITE")).toEqual([]);
});
