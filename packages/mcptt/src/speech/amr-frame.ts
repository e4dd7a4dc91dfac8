/** 20 ms of AMR-WB. */
export interface AmrFrame {
  /** 0 to 8 are the speech modes; see also AMR_SID, AMR_SPEECH_LOST and AMR_NO_DATA. */
  type: number;
  /** The Q bit: false when the frame is damaged. */
  good: boolean;
  /** The frame's bits, padded with zeros to whole bytes. */
  data: Buffer;
}

export const AMR_SID = 9;
export const AMR_SPEECH_LOST = 14;
export const AMR_NO_DATA = 15;
export const AMR_FRAME_MS = 20;
/** The step of the RTP timestamp for each frame. */
export const AMR_SAMPLES_PER_FRAME = 320;

/** TS 26.201 tables 2 and 3. Types 10 to 13 are reserved. */
const BITS = [132, 177, 253, 285, 317, 365, 397, 461, 477, 40, undefined, undefined, undefined, undefined, 0, 0];

/** Undefined for a reserved type. */
export const amrFrameBits = (type: number): number | undefined => BITS[type];

/** The size in bits of a frame that is about to be written; throws a RangeError if its data does not fit its type. */
export function checkedBits({ type, data }: AmrFrame): number {
  const bits = amrFrameBits(type);
  if (bits === undefined) throw new RangeError(`${type} is not an AMR-WB frame type`);
  const bytes = Math.ceil(bits / 8);
  if (data.length !== bytes) {
    throw new RangeError(`An AMR-WB frame of type ${type} has ${bytes} bytes, not ${data.length}`);
  }
  return bits;
}
