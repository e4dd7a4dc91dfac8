import { type AmrPacking, type RtpPacket, repackAmrPayload, writeRtp } from "@mcptt/mcptt";

export interface SpeechFormat {
  readonly payloadType: number;
  readonly packing: AmrPacking;
}

/** Speech as it came. The header of SRTP is authenticated too, so `untouched` is what every listener must get. */
export interface Speech extends RtpPacket {
  untouched?: Buffer;
}

const formats = new Map<string, SpeechFormat>();

/** Equal formats are one object, so that they compare by identity. There are 256 at most. */
export function speechFormat(payloadType: number, packing: AmrPacking): SpeechFormat {
  const key = `${payloadType} ${packing}`;
  const format = formats.get(key) ?? { payloadType, packing };
  formats.set(key, format);
  return format;
}

/** One well-formed packet from a talker, written at most once for each format that its listeners take. */
export class SpeechPacket {
  readonly #rtp: Speech;
  readonly #packing: AmrPacking;
  readonly #ssrc: number;
  readonly #datagrams = new Map<SpeechFormat, Buffer>();
  #repacked: Buffer | undefined;

  constructor(rtp: Speech, packing: AmrPacking, ssrc: number) {
    this.#rtp = rtp;
    this.#packing = packing;
    this.#ssrc = ssrc;
  }

  in(format: SpeechFormat): Buffer {
    return this.#rtp.untouched ?? this.#datagrams.get(format) ?? this.#write(format);
  }

  /** CSRCs, extensions and padding stay behind: the listeners negotiated none. */
  #write(format: SpeechFormat): Buffer {
    const { marker, sequence, timestamp } = this.#rtp;
    const payload = this.#payload(format.packing);
    const datagram = writeRtp({
      marker,
      payloadType: format.payloadType,
      sequence,
      timestamp,
      ssrc: this.#ssrc,
      payload,
    });
    this.#datagrams.set(format, datagram);
    return datagram;
  }

  #payload(packing: AmrPacking): Buffer {
    if (packing === this.#packing) return this.#rtp.payload;
    this.#repacked ??= repackAmrPayload(this.#rtp.payload, this.#packing, packing);
    if (!this.#repacked) throw new Error("Malformed speech was accepted for fan-out");
    return this.#repacked;
  }
}
