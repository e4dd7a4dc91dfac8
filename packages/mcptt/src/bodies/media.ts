import {
  findPart,
  memoised,
  parseSdp,
  type SdpDirection,
  type SdpFormat,
  type SdpStream,
  SipError,
  type SipMessage,
  unicastAddress,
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
  /** The speech is SRTP, which only the two radios can read. */
  secure?: boolean;
  /** The MIKEY I_MESSAGE with the call's key, in base64. */
  keyMessage?: string;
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

export type Codec = Pick<AudioDescription, "payloadType" | "octetAligned" | "modeSet">;

/** What an earlier offer or answer has settled for the speech. */
export type Agreed = Codec & Pick<AudioDescription, "secure" | "keyMessage">;

export interface MediaChoice {
  /** Preferred, not required. */
  octetAligned?: boolean;
  /** The call is of a kind that can be protected. */
  mayBeSecure?: boolean;
  /** The message follows this in the same call. */
  after?: Agreed;
}

const same = (written: string, lowerCase: string): boolean => written.toLowerCase() === lowerCase;

function readParameters(text: string, separator: RegExp): ReadonlyMap<string, string> {
  const pairs = text
    .toLowerCase()
    .replace(/ ?([=,]) ?/g, "$1")
    .split(separator);
  return new Map(pairs.map((pair) => [pair.split("=")[0] ?? "", pair.split("=")[1] ?? ""]));
}

const codecParameters = memoised((text) => readParameters(text, /[; ]/));
const floorParameters = memoised((text) => readParameters(text, /[;: ]/));

/** RFC 4867 8.1: one channel of AMR-WB, without the options that change the payload's layout. */
function readCodec({ id, codec, parameters }: SdpFormat): Codec[] {
  if (!codec || !same(codec.name, "amr-wb") || codec.rate !== 16_000 || codec.channels !== 1) return [];
  const options = codecParameters(parameters ?? "");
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
  const options = floorParameters(floorFormat(stream)?.parameters ?? "");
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

type Chosen = [speech: SdpStream, agreed: Agreed];

const codecsOf = ({ formats }: SdpStream): Codec[] => formats.flatMap(readCodec);
const isSecure = ({ protocol }: SdpStream): boolean => same(protocol, "rtp/savp");

/** A stream with a key is taken before one without, and never as clear speech. */
function chooseSpeech(audio: SdpStream[], { octetAligned, mayBeSecure }: MediaChoice): Chosen {
  const speech =
    audio.find((stream) => stream.mikey && isSecure(stream)) ??
    audio.find(({ protocol }) => same(protocol, "rtp/avp")) ??
    audio.find(isSecure);
  const codecs = speech ? codecsOf(speech) : [];
  const codec = codecs.find((one) => one.octetAligned === octetAligned) ?? codecs[0];
  if (!speech || !codec) throw new SipError(488, "SDP has no usable AMR-WB stream over RTP/AVP");
  if (!isSecure(speech) && !speech.mikey) return [speech, codec];
  if (!isSecure(speech)) throw new SipError(488, "SDP has a=key-mgmt on a stream that is not RTP/SAVP");
  if (!mayBeSecure) throw new SipError(488, "SDP asks for RTP/SAVP, which only a private call can have from its start");
  return [speech, { ...codec, secure: true, keyMessage: speech.mikey }];
}

/** Nobody on the way can convert protected speech or change its payload type, so its terms stay as they are. */
function keepProtected(audio: SdpStream[], { payloadType, octetAligned, keyMessage }: Agreed): Chosen {
  const speech = audio.find(isSecure);
  if (!speech) throw new SipError(488, "The call is protected, and SDP has no AMR-WB stream over RTP/SAVP");
  const codec = codecsOf(speech).find((one) => one.payloadType === payloadType && one.octetAligned === octetAligned);
  if (!codec) throw new SipError(488, "SDP changes the payload type or packing of a protected call");
  if (keyMessage && speech.mikey && speech.mikey !== keyMessage)
    throw new SipError(488, "SDP changes the key of a protected call");
  return [speech, { ...codec, secure: true, keyMessage: keyMessage ?? speech.mikey }];
}

/** An offer or answer (TS 24.379 6.2.1), with its first usable AMR-WB type, or the first of the preferred packing. */
export function readMedia(message: SipMessage, choice: MediaChoice = {}): MediaDescription {
  const part = findPart(message, mediaTypes.sdp);
  if (!part) throw new SipError(488, "The message has no SDP");
  const streams = parseSdp(part.content);
  const live = (media: string): SdpStream[] =>
    streams.filter((stream) => stream.port !== 0 && same(stream.media, media));

  const audio = live("audio").filter((stream) => codecsOf(stream).length > 0);
  const [speech, agreed] = choice.after?.secure ? keepProtected(audio, choice.after) : chooseSpeech(audio, choice);
  const { port, direction = "sendrecv" } = speech;
  const control = live("application").find((stream) => same(stream.protocol, "udp") && floorFormat(stream));
  return {
    audio: { host: readHost(speech), port, ...agreed, ...(direction !== "sendrecv" && { direction }) },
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
