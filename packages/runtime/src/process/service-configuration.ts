// Settings that one service acts on, and that management tells clients of in the service configuration (TS 24.484).
import { z } from "zod";
import { milliseconds, wholeNumber } from "./settings.ts";

const level = (fallback: number): z.ZodType<number> => z.coerce.number().int().min(0).max(15).default(fallback);

export const callConfiguration = {
  MCPTT_PRIVATE_MAX_DURATION: wholeNumber(3600, 0).describe(
    "Seconds that a private, first-to-answer or ambient listening call may last, from its INVITE; 0 is no limit. It does not end an emergency call.",
  ),
  MCPTT_PRIVATE_HANG_TIME: wholeNumber(30).describe(
    "Seconds of silence that end such a call (T4), unless it is full duplex or ambient listening.",
  ),
  MCPTT_PRIVATE_MAX_TALK_TIME: wholeNumber(30).describe(
    "Seconds for which one party may keep the floor (T2), except in ambient listening.",
  ),
  MCPTT_PRIORITY_NAMESPACE: z
    .enum(["mcpttp", "mcpttq"])
    .default("mcpttp")
    .describe("Or `mcpttq`: the Resource-Priority namespace that we write. Both are read."),
  MCPTT_PRIORITY_EMERGENCY: level(15).describe(
    "The Resource-Priority value that we write for an emergency. A request at or above a value that its call does not have gets 403.",
  ),
  MCPTT_PRIORITY_IMMINENT_PERIL: level(8).describe("The same for imminent peril."),
  MCPTT_PRIORITY_NORMAL: level(0).describe("The same for a normal call."),
};

export const floorConfiguration = {
  // TS 24.380 8.2.3.5 has no position above 253.
  MCPTT_FLOOR_QUEUE: z.coerce
    .number()
    .int()
    .min(1)
    .max(253)
    .default(32)
    .describe("Requests that may wait for one call's floor; at most 253."),
  // TS 24.380 11.1.
  MCPTT_FLOOR_T1_MS: milliseconds(4000, 10, 6000).describe("Silence that ends a grant; at most 6000."),
  MCPTT_FLOOR_T3_MS: milliseconds(3000, 0, 60_000).describe("How long a revoked talker is still heard."),
  MCPTT_FLOOR_T7_MS: milliseconds(2000, 10, 60_000).describe("Between repeats of Floor Idle, which is sent 10 times."),
  MCPTT_FLOOR_T8_MS: milliseconds(1000, 10, 60_000).describe("Between repeats of Floor Revoke."),
  MCPTT_FLOOR_T20_MS: milliseconds(1000, 10, 60_000).describe(
    "Between repeats of a queued Floor Granted; before the last repeat of a joiner's first floor message.",
  ),
  MCPTT_FLOOR_T55_MS: milliseconds(2000, 10, 4000).describe("Between the three sends of a Connect; at most 4000."),
  MCPTT_FLOOR_T56_MS: milliseconds(2000, 10, 4000).describe("Between the three sends of a Disconnect; at most 4000."),
};
