import { BlockList, isIP, isIPv6, SocketAddress } from "node:net";
import { type MediaDescription, parse } from "sdp-transform";
import { memoised } from "./memoised.ts";
import { SipError } from "./message.ts";

const sdpLimits = { bytes: 16_384, lineLength: 2048, streams: 16, formats: 64 } as const;

export type SdpDirection = "sendrecv" | "sendonly" | "recvonly" | "inactive";

export interface SdpFormat {
  /** A payload type in RTP; else a name, such as `MCPTT`. */
  id: string;
  /** From `a=rtpmap`. */
  codec?: { name: string; rate: number; channels: number };
  /** The text of `a=fmtp`. */
  parameters?: string;
}

/** One m-line with what follows it, and what it inherits from the session (RFC 8866 5). */
export interface SdpStream {
  media: string;
  /** 0 where the stream is rejected. */
  port: number;
  protocol: string;
  formats: SdpFormat[];
  /** The connection address as written. */
  address?: string;
  direction?: SdpDirection;
  title?: string;
  packetTime?: number;
  /** The base64 data of `a=key-mgmt:mikey` (RFC 4567 3.1). */
  mikey?: string;
}

export interface SdpSession {
  host: string;
  sessionId: number | string;
  version: number;
  /** Written for the whole session, which is where Wireshark looks for it. */
  mikey?: string;
  streams: Omit<SdpStream, "address" | "mikey">[];
}

const utf8 = new TextDecoder();
const refuse = (cause: string): SipError => new SipError(488, `SDP ${cause}`);

// sdp-transform skips or truncates what it cannot match, and not all of its patterns are linear.
// So it gets only the lines that we use, each checked and singly spaced.
const USED_LINE = /^(?:[mci]=|a=(?:rtpmap:|fmtp:|ptime:|(?:sendrecv|sendonly|recvonly|inactive)$))/;
const MIKEY_LINE = /^a=key-mgmt: ?mikey(?: |$)/i;
const MEDIA_LINE = /^m=\w+ (\d{1,5}) [\w/]+(?: [!-~]+)+$/;

function checkedLines(text: string): string[] {
  const lines = text.split(/\r\n|\r|\n/).filter((line) => line.trim() !== "");
  if (lines[0]?.trim() !== "v=0") throw refuse("does not begin with v=0");
  return lines.map((written, index) => {
    if (written.length > sdpLimits.lineLength) {
      throw refuse(`line ${index + 1} is longer than ${sdpLimits.lineLength} characters`);
    }
    let line = written.trim().replace(/\s+/g, " ");
    if (!/^[a-z]=/.test(line)) throw refuse(`line ${index + 1} is not of the form type=value`);
    if (line.startsWith("m=")) {
      // RFC 8866 5.14: of a range of ports we use the first.
      line = line.replace(/^(m=\w+ \d+)\/\d+/, "$1");
      if (!(Number(MEDIA_LINE.exec(line)?.[1]) <= 65_535)) throw refuse(`line ${index + 1} is a malformed m-line`);
    }
    if (line.startsWith("c=") && !/^c=IN IP[46] \S+$/.test(line)) {
      throw refuse(`line ${index + 1} is a malformed c-line`);
    }
    return line;
  });
}

function readFormats(media: MediaDescription): SdpFormat[] {
  const ids = String(media.payloads).split(" ");
  if (ids.length > sdpLimits.formats) throw refuse(`has more than ${sdpLimits.formats} formats in an m-line`);
  const parameters = new Map(media.fmtp.map(({ payload, config }) => [String(payload), String(config)]));
  // sdp-transform knows only numbered formats.
  for (const { value } of media.invalid ?? []) {
    const [, id, text] = /^fmtp: ?(\S+) (.*)/.exec(value) ?? [];
    if (id && text) parameters.set(id.toLowerCase(), text);
  }
  const codecs = new Map(
    media.rtp.map(({ payload, codec, rate, encoding }) => [
      String(payload),
      { name: String(codec), rate: Number(rate), channels: Number(encoding ?? 1) },
    ]),
  );
  return ids.map((id) => ({ id, codec: codecs.get(id), parameters: parameters.get(id.toLowerCase()) }));
}

/** One for the session, and then one for each m-line. */
function mikeyByLevel(lines: string[]): (string | undefined)[] {
  const levels: (string | undefined)[] = [undefined];
  for (const line of lines) {
    if (line.startsWith("m=")) levels.push(undefined);
    if (!MIKEY_LINE.test(line)) continue;
    const data = line.replace(MIKEY_LINE, "");
    if (!/^[A-Za-z\d+/]{2,}={0,2}$/.test(data)) throw refuse("has an a=key-mgmt:mikey that is not base64");
    levels[levels.length - 1] ??= data;
  }
  return levels;
}

/** The streams of a session description. Throws a 488 that names what is wrong. */
export function parseSdp(content: Uint8Array): SdpStream[] {
  if (content.length > sdpLimits.bytes) throw refuse(`is larger than ${sdpLimits.bytes} bytes`);
  const lines = checkedLines(utf8.decode(content));
  const session = parse(lines.filter((line) => USED_LINE.test(line)).join("\n"));
  if (session.media.length > sdpLimits.streams) throw refuse(`has more than ${sdpLimits.streams} m-lines`);
  const mikey = mikeyByLevel(lines);
  return session.media.map((media, index) => ({
    media: String(media.type),
    port: Number(media.port),
    protocol: String(media.protocol),
    formats: readFormats(media),
    address: (media.connection ?? session.connection)?.ip.toString(),
    direction: media.direction ?? session.direction,
    title: media.description?.toString(),
    packetTime: media.ptime,
    mikey: mikey[index + 1] ?? mikey[0],
  }));
}

function writeStream({
  media,
  port,
  protocol,
  formats,
  title,
  direction,
  packetTime,
}: SdpSession["streams"][number]): string {
  let text = `m=${media} ${port} ${protocol} ${formats.map(({ id }) => id).join(" ")}\r\n`;
  if (title) text += `i=${title}\r\n`;
  if (packetTime) text += `a=ptime:${packetTime}\r\n`;
  if (direction) text += `a=${direction}\r\n`;
  for (const { id, codec, parameters } of formats) {
    if (codec) text += `a=rtpmap:${id} ${codec.name}/${codec.rate}/${codec.channels}\r\n`;
    if (parameters) text += `a=fmtp:${id} ${parameters}\r\n`;
  }
  return text;
}

/** RFC 8866 5. sdp-transform's writer tries its whole grammar on each stream, at several times the cost. */
export function writeSdp({ host, sessionId, version, mikey, streams }: SdpSession): string {
  const family = isIP(host);
  if (family === 0) throw new TypeError(`The media address ${JSON.stringify(host)} is not an IP address`);
  const address = `IN IP${family} ${host}`;
  const session = `v=0\r\no=- ${sessionId} ${version} ${address}\r\ns=-\r\nc=${address}\r\nt=0 0\r\n`;
  return session + (mikey ? `a=key-mgmt:mikey ${mikey}\r\n` : "") + streams.map(writeStream).join("");
}

const notUnicast = new BlockList();
notUnicast.addSubnet("0.0.0.0", 8);
notUnicast.addSubnet("224.0.0.0", 3);
notUnicast.addAddress("::", "ipv6");
notUnicast.addSubnet("ff00::", 8, "ipv6");

/**
 * A literal unicast address, spelled as a socket reports it; undefined for anything else.
 * Brackets are tolerated and an IPv4-mapped address becomes IPv4 (RFC 5118 4.6, 4.9).
 */
export const unicastAddress = memoised((written: string): string | undefined => {
  let address = written.replace(/^\[(.*)\]$/, "$1");
  if (isIP(address) === 0 || address.includes("%")) return undefined;
  if (isIPv6(address))
    address = new SocketAddress({ address, family: "ipv6" }).address.replace(/^::ffff:(?=\d+\.)/, "");
  return notUnicast.check(address, isIPv6(address) ? "ipv6" : "ipv4") ? undefined : address;
});
