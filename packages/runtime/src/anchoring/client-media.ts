import {
  type Agreed,
  type FloorParameters,
  type LocalMedia,
  type MediaDescription,
  OFFERED_CODECS,
  readMedia,
} from "@mcptt/mcptt";
import type { ClientMedia, Ports, Remote } from "@mcptt/proto/media";
import { ifReadable, isSuccess, type SdpDirection, type SipMessage } from "@mcptt/sip";
import { required } from "../required.ts";

/** Our end of a leg's media. */
export interface LocalEnd {
  leg: string;
  ports: Ports;
  priority: number;
  sdpVersion: number;
}

/** An offer, which we answer with its own payload type. */
export function storeOffer({ audio, floor, layout }: MediaDescription, sourceHost: string): ClientMedia {
  return {
    audio: { ...audio, modeSet: audio.modeSet ?? [], direction: audio.direction ?? "" },
    floor: floor && { ...floor, priority: floor.priority ?? 0 },
    layout: layout.map((line) => ({ ...line, use: line.use ?? "" })),
    sourceHost,
    localPayloadType: audio.payloadType,
  };
}

/** RFC 3264 6.1: an answer may number a codec differently from our offer, and then each side sends with the other's. */
export function storeAnswer(answer: MediaDescription, sourceHost: string, earlier?: ClientMedia): ClientMedia {
  const { audio } = answer;
  const offered = audio.secure ? audio : OFFERED_CODECS.find(({ octetAligned }) => octetAligned === audio.octetAligned);
  return {
    ...storeOffer(answer, sourceHost),
    localPayloadType: earlier?.localPayloadType ?? required(offered).payloadType,
  };
}

/** What our SDP for the leg mirrors: the same streams in the same order, and the codec in use. */
export function describeMedia({ audio, floor, layout, localPayloadType }: ClientMedia): MediaDescription {
  const speech = required(audio);
  return {
    audio: { ...speech, payloadType: localPayloadType, direction: (speech.direction as SdpDirection) || undefined },
    floor,
    layout: layout.map((line) => ({
      ...line,
      use: line.use === "audio" || line.use === "floor" ? line.use : undefined,
    })),
  };
}

export function localMedia({ leg, ports, priority, sdpVersion }: LocalEnd, floor: FloorParameters = {}): LocalMedia {
  // RFC 4566 5.2 wants a number that stays the same for the leg.
  const sessionId = Buffer.from(leg.padEnd(6)).readUIntBE(0, 6);
  const { host, audio: audioPort, floor: floorPort } = ports;
  return { host, audioPort, floorPort, sessionId, version: sdpVersion, floor: { priority, queueing: true, ...floor } };
}

export function remoteOf({ audio, floor, localPayloadType, sourceHost }: ClientMedia, priority: number): Remote {
  const { host, port, payloadType, octetAligned, secure = false } = required(audio);
  return {
    audioHost: host,
    audioPort: port,
    floorHost: floor?.host ?? "",
    floorPort: floor?.port ?? 0,
    payloadType,
    sendPayloadType: localPayloadType,
    octetAligned,
    secure,
    sourceHost,
    priority: Math.min(priority, floor?.priority ?? 0),
    queueing: floor?.queueing === true,
  };
}

/** RFC 3261 14.1 has the owner of the Call-ID wait 2.1 s or more; a radio that cannot talk cannot wait so long. */
export const OFFER_RETRY = 700;

/** TS 24.379 11.1.1.4.2: where the offer had no key, as in a first-to-answer call, the answer's goes to the caller. */
export const keyForCaller = (
  offer?: Pick<Agreed, "keyMessage">,
  answer?: Pick<Agreed, "keyMessage">,
): string | undefined => (offer?.keyMessage ? undefined : answer?.keyMessage);

/** The SDP answer in a 2xx, or nothing when it is of no use: such as clear speech where `offered` is protected. */
export function usableAnswer(response: SipMessage, offered?: ClientMedia): MediaDescription | undefined {
  return isSuccess(response) ? ifReadable(() => readMedia(response, { after: offered?.audio })) : undefined;
}
