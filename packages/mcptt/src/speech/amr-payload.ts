import { type AmrFrame, amrFrameBits, checkedBits } from "./amr-frame.ts";
import { copyBits, readBits, writeBits, zeroBits } from "./bits.ts";

/** RFC 4867 4.3 and 4.4, for one channel with no CRC, interleaving or robust sorting. */
export type AmrPacking = "octet-aligned" | "bandwidth-efficient";

export interface AmrPayload {
  /** The codec mode request; 15, the default, requests nothing. */
  modeRequest?: number;
  frames: AmrFrame[];
}

const MAX_AMR_FRAMES_PER_PACKET = 50;

const NO_MODE_REQUEST = 15;
const MODE_REQUEST_BITS = 4;
/** A table-of-contents entry: F, the frame type and Q. */
const ENTRY_BITS = 6;
const FOLLOWED = 0x20;

/** The packings differ only in whether each part is padded to whole bytes. */
const padded = (bits: number, packing: AmrPacking): number => (packing === "octet-aligned" ? (bits + 7) & ~7 : bits);
const entryOffset = (index: number, packing: AmrPacking): number =>
  padded(MODE_REQUEST_BITS, packing) + index * padded(ENTRY_BITS, packing);
const typeIn = (entry: number): number => (entry >> 1) & 0x0f;

/**
 * The number of frames in a payload, found without allocating. It is 0 for a malformed one: a reserved frame type
 * (4.3.2), a length that disagrees with the table of contents (4.5.1), or too many frames.
 */
export function countAmrFrames(payload: Buffer, packing: AmrPacking): number {
  let speechBits = 0;
  for (let count = 1; count <= MAX_AMR_FRAMES_PER_PACKET; count++) {
    const entry = readBits(payload, entryOffset(count - 1, packing), ENTRY_BITS);
    const bits = amrFrameBits(typeIn(entry));
    if (bits === undefined) return 0;
    speechBits += padded(bits, packing);
    if (!(entry & FOLLOWED)) return (entryOffset(count, packing) + speechBits + 7) >> 3 === payload.length ? count : 0;
  }
  return 0;
}

/** Undefined when the payload is malformed. */
export function readAmrPayload(payload: Buffer, packing: AmrPacking): Required<AmrPayload> | undefined {
  const count = countAmrFrames(payload, packing);
  if (count === 0) return undefined;
  const frames: AmrFrame[] = [];
  let offset = entryOffset(count, packing);
  for (let index = 0; index < count; index++) {
    const entry = readBits(payload, entryOffset(index, packing), ENTRY_BITS);
    const type = typeIn(entry);
    const bits = amrFrameBits(type) ?? 0;
    const data = zeroBits(bits);
    copyBits(payload, offset, data, 0, bits);
    frames.push({ type, good: (entry & 1) === 1, data });
    offset += padded(bits, packing);
  }
  return { modeRequest: readBits(payload, 0, MODE_REQUEST_BITS), frames };
}

/** Throws a RangeError for no frames, too many, or one whose data does not fit its type. */
export function writeAmrPayload({ modeRequest = NO_MODE_REQUEST, frames }: AmrPayload, packing: AmrPacking): Buffer {
  if (frames.length === 0 || frames.length > MAX_AMR_FRAMES_PER_PACKET) {
    throw new RangeError(`An AMR-WB payload holds 1 to ${MAX_AMR_FRAMES_PER_PACKET} frames, not ${frames.length}`);
  }
  if (modeRequest >>> MODE_REQUEST_BITS) throw new RangeError(`The mode request ${modeRequest} is not 0 to 15`);
  let offset = entryOffset(frames.length, packing);
  const payload = zeroBits(frames.reduce((sum, frame) => sum + padded(checkedBits(frame), packing), offset));
  writeBits(payload, 0, MODE_REQUEST_BITS, modeRequest);
  for (const [index, frame] of frames.entries()) {
    const entry = (index < frames.length - 1 ? FOLLOWED : 0) | (frame.type << 1) | Number(frame.good);
    const bits = checkedBits(frame);
    writeBits(payload, entryOffset(index, packing), ENTRY_BITS, entry);
    copyBits(frame.data, 0, payload, offset, bits);
    offset += padded(bits, packing);
  }
  return payload;
}

/** The same frames and mode request in another packing; undefined when the payload is malformed. */
export function repackAmrPayload(payload: Buffer, from: AmrPacking, to: AmrPacking): Buffer | undefined {
  if (from === to) return countAmrFrames(payload, from) > 0 ? payload : undefined;
  const contents = readAmrPayload(payload, from);
  return contents && writeAmrPayload(contents, to);
}
