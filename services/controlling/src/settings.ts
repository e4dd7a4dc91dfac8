import { sessionSettings, wholeNumber } from "@mcptt/runtime";
import { z } from "zod";

const level = (fallback: number): z.ZodType<number> => z.coerce.number().int().min(0).max(15).default(fallback);

export const policySettings = {
  ...sessionSettings,
  MCPTT_RING_TIME: wholeNumber(60).describe("Seconds after which an unanswered invitation is cancelled."),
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
