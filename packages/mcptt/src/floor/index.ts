export { appPackets } from "./app-packet.ts";
export * from "./call-control.ts";
export { MAX_FLOOR_FIELD_BYTES, readFloorMessages, writeFloorMessage } from "./codec.ts";
export * from "./counters.ts";
export type { TrackInfo } from "./fields.ts";
export * from "./messages.ts";
export { isRtcp } from "./rtcp.ts";
