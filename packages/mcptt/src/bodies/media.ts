import {
  type BodyPart,
  findPart,
  parseSdp,
  type SdpDirection,
  type SdpFormat,
  type SdpStream,
  SipError,
  type SipMessage,
  textPart,
  unicastAddress,
  writeSdp,
} from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";

export interface AudioDescription {
  host: string;
  port: number;
  payloadType: number;
  octetAligned: boolean;
  modeSet?: number[];
  /** Absent for sendrecv. */
  direction?: SdpDirection;
}

/** The fmtp parameters of the floor control stream (TS 24.380 14). */
export interface FloorParameters {
  priority?: number;
  queueing?: boolean;
  granted?: boolean;
  implicitRequest?: boolean;
}

export interface FloorDescription extends FloorParameters {
  host: string;
  port: number;
  queueing: boolean;
  granted: boolean;
  implicitRequest: boolean;
}

/** One m-line of an offer. Those with no `use` are rejected in the answer. */
export interface MediaLine {
  media: string;
  protocol: string;
  format: string;
  use?: "audio" | "floor";
}

export interface MediaDescription {
  audio: AudioDescription;
  /** Absent in a call without floor control. */
  floor?: FloorDescription;
  layout: MediaLine[];
}

export interface LocalMedia {
  host: string;
  audioPort: number;
  /** 0 offers no floor control. */
  floorPort: number;
  sessionId: number | string;
  version: number;
  floor: FloorParameters;
}

export type Codec = Pick<AudioDescription, "payloadType" | "octetAligned" | "modeSet">;

const same = (written: string, lowerCase: string): boolean => written.toLowerCase() === lowerCase;

function readParameters(text: string | undefined, separator: RegExp): Map<string, string> {
  const pairs = (text ?? "")
    .toLowerCase()
    .replace(/ ?([=,]) ?/g, "$1")
    .split(separator);
  return new Map(pairs.map((pair) => [pair.split("=")[0] ?? "", pair.split("=")[1] ?? ""]));
}

/** RFC 4867 8.1: one channel of AMR-WB, without the options that change the payload's layout. */
function readCodec({ id, codec, parameters }: SdpFormat): Codec[] {
  if (!codec || !same(codec.name, "amr-wb") || codec.rate !== 16_000 || codec.channels !== 1) return [];
  const options = readParameters(parameters, /[; ]/);
  if (options.get("crc") === "1" || options.get("robust-sorting") === "1" || options.has("interleaving")) return [];
  const modes = options.get("mode-set");
  if (Number(id) > 127 || (modes !== undefined && !/^[0-8](?:,[0-8]){0,8}$/.test(modes))) return [];
  const usable = { payloadType: Number(id), octetAligned: options.get("octet-align") === "1" };
  return [modes ? { ...usable, modeSet: modes.split(",").map(Number) } : usable];
}

function readHost({ media, address }: SdpStream): string {
  const host = unicastAddress(address ?? "");
  if (!host) throw new SipError(488, `SDP gives no literal unicast address for m=${media}`);
  return host;
}

const floorFormat = ({ formats }: SdpStream): SdpFormat | undefined => formats.find(({ id }) => same(id, "mcptt"));

function readFloor(stream: SdpStream): FloorDescription {
  const options = readParameters(floorFormat(stream)?.parameters, /[;: ]/);
  const priority = Number(options.get("mc_priority"));
  return {
    host: readHost(stream),
    port: stream.port,
    // MCOP writes 0 for a priority that it cannot express.
    ...(Number.isInteger(priority) && priority >= 1 && priority <= 255 && { priority }),
    queueing: options.has("mc_queueing"),
    granted: options.has("mc_granted"),
    implicitRequest: options.has("mc_implicit_request"),
  };
}

/** An offer or answer (TS 24.379 6.2.1), with its first usable AMR-WB type, or the first of the preferred packing. */
export function readMedia(message: SipMessage, prefer: { octetAligned?: boolean } = {}): MediaDescription {
  const part = findPart(message, mediaTypes.sdp);
  if (!part) throw new SipError(488, "The message has no SDP");
  const streams = parseSdp(part.content);
  const live = (media: string, protocol: string): SdpStream[] =>
    streams.filter((stream) => stream.port !== 0 && same(stream.media, media) && same(stream.protocol, protocol));

  const speech = live("audio", "rtp/avp").find(({ formats }) => formats.flatMap(readCodec).length > 0);
  const codecs = speech?.formats.flatMap(readCodec) ?? [];
  const codec = codecs.find(({ octetAligned }) => octetAligned === prefer.octetAligned) ?? codecs[0];
  if (!speech || !codec) throw new SipError(488, "SDP has no usable AMR-WB stream over RTP/AVP");
  const { port, direction = "sendrecv" } = speech;
  const control = live("application", "udp").find(floorFormat);
  return {
    audio: { host: readHost(speech), port, ...codec, ...(direction !== "sendrecv" && { direction }) },
    ...(control && { floor: readFloor(control) }),
    layout: streams.map((stream) => ({
      media: stream.media,
      protocol: stream.protocol,
      format: stream.formats[0]?.id ?? "0",
      ...(stream === speech && { use: "audio" as const }),
      ...(stream === control && { use: "floor" as const }),
    })),
  };
}

function speechStream(port: number, codecs: Codec[], direction: SdpDirection): SdpStream {
  const formats = codecs.map(({ payloadType, octetAligned, modeSet }) => ({
    id: String(payloadType),
    codec: { name: "AMR-WB", rate: 16_000, channels: 1 },
    parameters: `octet-align=${Number(octetAligned)}${modeSet?.length ? `;mode-set=${modeSet.join(",")}` : ""}`,
  }));
  return { media: "audio", port, protocol: "RTP/AVP", formats, title: "speech", direction, packetTime: 20 };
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

const sdpPart = ({ host, sessionId, version }: LocalMedia, streams: SdpStream[]): BodyPart =>
  textPart(mediaTypes.sdp, writeSdp({ host, sessionId, version, streams }));

export const OFFERED_CODECS: Codec[] = [
  { payloadType: 96, octetAligned: true },
  { payloadType: 97, octetAligned: false },
];

/** Offers both packings, or only the one named. The priority is capped at 9: MCOP reads one digit. */
export function offerPart(local: LocalMedia, only: { octetAligned?: boolean } = {}): BodyPart {
  const codecs = OFFERED_CODECS.filter(({ octetAligned }) => octetAligned === (only.octetAligned ?? octetAligned));
  const floor = { ...local.floor, priority: Math.min(local.floor.priority ?? 0, 9) };
  const control = local.floorPort ? [floorStream(local.floorPort, floor)] : [];
  return sdpPart(local, [speechStream(local.audioPort, codecs, "sendrecv"), ...control]);
}

const OPPOSITE = { sendrecv: "sendrecv", sendonly: "recvonly", recvonly: "sendonly", inactive: "inactive" } as const;

/** RFC 3264 6. TS 24.380 14.3: the answer has no floor parameter that was not offered, and no higher priority. */
export function answerPart({ audio, floor, layout }: MediaDescription, local: LocalMedia): BodyPart {
  const streams = layout.map(({ media, protocol, format, use }): SdpStream => {
    if (use === "audio") return speechStream(local.audioPort, [audio], OPPOSITE[audio.direction ?? "sendrecv"]);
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
