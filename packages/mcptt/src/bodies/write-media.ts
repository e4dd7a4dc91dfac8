import { type BodyPart, type SdpDirection, type SdpStream, textPart, writeSdp } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import type { Agreed, Codec, FloorParameters, MediaDescription } from "./media.ts";

export interface LocalMedia {
  host: string;
  audioPort: number;
  /** 0 offers no floor control. */
  floorPort: number;
  sessionId: number | string;
  version: number;
  floor: FloorParameters;
  /** Only the first offer or answer of a protected call has it. */
  keyMessage?: string;
}

function speechStream(port: number, codecs: Codec[], direction: SdpDirection, secure = false): SdpStream {
  const formats = codecs.map(({ payloadType, octetAligned, modeSet }) => ({
    id: String(payloadType),
    codec: { name: "AMR-WB", rate: 16_000, channels: 1 },
    parameters: `octet-align=${Number(octetAligned)}${modeSet?.length ? `;mode-set=${modeSet.join(",")}` : ""}`,
  }));
  const protocol = secure ? "RTP/SAVP" : "RTP/AVP";
  return { media: "audio", port, protocol, formats, title: "speech", direction, packetTime: 20 };
}

function floorStream(port: number, { queueing, priority, granted, implicitRequest }: FloorParameters): SdpStream {
  const parameters = [
    queueing && "mc_queueing",
    priority && `mc_priority=${priority}`,
    granted && "mc_granted",
    implicitRequest && "mc_implicit_request",
  ];
  const formats = [{ id: "MCPTT", parameters: parameters.filter(Boolean).join(";") }];
  return { media: "application", port, protocol: "udp", formats };
}

const sdpPart = ({ host, sessionId, version, keyMessage }: LocalMedia, streams: SdpStream[]): BodyPart =>
  textPart(mediaTypes.sdp, writeSdp({ host, sessionId, version, mikey: keyMessage, streams }));

export const OFFERED_CODECS: Codec[] = [
  { payloadType: 96, octetAligned: true },
  { payloadType: 97, octetAligned: false },
];

/** Offers both packings, or only what is named. The priority is capped at 9: MCOP reads one digit. */
export function offerPart(local: LocalMedia, only: Partial<Agreed> = {}): BodyPart {
  const codecs = OFFERED_CODECS.filter(({ octetAligned }) => octetAligned === (only.octetAligned ?? octetAligned)).map(
    (codec) => ({ ...codec, payloadType: only.payloadType ?? codec.payloadType, modeSet: only.modeSet }),
  );
  const floor = { ...local.floor, priority: Math.min(local.floor.priority ?? 0, 9) };
  const control = local.floorPort ? [floorStream(local.floorPort, floor)] : [];
  return sdpPart(local, [speechStream(local.audioPort, codecs, "sendrecv", only.secure), ...control]);
}

const OPPOSITE = { sendrecv: "sendrecv", sendonly: "recvonly", recvonly: "sendonly", inactive: "inactive" } as const;

/** RFC 3264 6. TS 24.380 14.3: the answer has no floor parameter that was not offered, and no higher priority. */
export function answerPart({ audio, floor, layout }: MediaDescription, local: LocalMedia): BodyPart {
  const streams = layout.map(({ media, protocol, format, use }): SdpStream => {
    if (use === "audio")
      return speechStream(local.audioPort, [audio], OPPOSITE[audio.direction ?? "sendrecv"], audio.secure);
    if (use !== "floor" || !floor) return { media, port: 0, protocol, formats: [{ id: format }] };
    return floorStream(local.floorPort, {
      priority: Math.min(local.floor.priority ?? 0, floor.priority ?? 0),
      queueing: local.floor.queueing && floor.queueing,
      granted: local.floor.granted && floor.granted,
      implicitRequest: local.floor.implicitRequest && floor.implicitRequest,
    });
  });
  return sdpPart(local, streams);
}
