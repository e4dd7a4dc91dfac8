import { type AmrFrame, amrFrameBits, checkedBits } from "./amr-frame.ts";

/** RFC 4867 5.1. */
const MAGIC = Buffer.from("#!AMR-WB\n");

/** The frames of a single-channel `.awb` file (RFC 4867 5). Throws an Error that names what is wrong with it. */
export function readAwb(file: Buffer): AmrFrame[] {
  if (!file.subarray(0, MAGIC.length).equals(MAGIC)) {
    throw new Error('Not a single-channel AMR-WB file: it does not begin with "#!AMR-WB" and a line feed');
  }
  const frames: AmrFrame[] = [];
  for (let at = MAGIC.length; at < file.length; ) {
    const header = file.readUInt8(at);
    const type = (header >> 3) & 0x0f;
    const bits = amrFrameBits(type);
    if (bits === undefined) throw new Error(`The AMR-WB frame at byte ${at} has the reserved type ${type}`);
    const end = at + 1 + Math.ceil(bits / 8);
    if (end > file.length) throw new Error(`The AMR-WB frame at byte ${at} is cut short`);
    frames.push({ type, good: (header & 0x04) !== 0, data: file.subarray(at + 1, end) });
    at = end;
  }
  return frames;
}

/** One frame as stored (5.3), to append to a file that `writeAwb` began. */
export function writeAwbFrame(frame: AmrFrame): Buffer {
  checkedBits(frame);
  return Buffer.concat([Buffer.of((frame.type << 3) | (frame.good ? 0x04 : 0)), frame.data]);
}

export const writeAwb = (frames: readonly AmrFrame[]): Buffer => Buffer.concat([MAGIC, ...frames.map(writeAwbFrame)]);
