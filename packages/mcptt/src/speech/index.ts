export {
  AMR_FRAME_MS,
  AMR_NO_DATA,
  AMR_SAMPLES_PER_FRAME,
  AMR_SID,
  AMR_SPEECH_LOST,
  type AmrFrame,
  amrFrameBits,
} from "./amr-frame.ts";
export * from "./amr-payload.ts";
export * from "./awb.ts";
export * from "./rtp.ts";
