export { type AmrFrame, readAwb, writeAwb } from "@mcptt/mcptt";
export type { Call, CallEvents } from "./call/call.ts";
export type { Invitation } from "./call/invitation.ts";
export type { CallOptions } from "./call/originate.ts";
export type { EndReason } from "./call/session.ts";
export { AffiliationError, FloorError, RefusedError } from "./errors.ts";
export type { FloorState } from "./media/floor-participant.ts";
export type { RadioOptions } from "./options.ts";
export { Radio, type RadioEvents } from "./radio.ts";
