import { type LegPolicy, type Settings, sessionSettings, wholeNumber } from "@mcptt/runtime";
import { z } from "zod";

const level = (fallback: number): z.ZodType<number> => z.coerce.number().int().min(0).max(15).default(fallback);

export const policySettings = {
  ...sessionSettings,
  MCPTT_RING_TIME: wholeNumber(60),
  MCPTT_PRIVATE_MAX_DURATION: wholeNumber(3600, 0),
  MCPTT_PRIVATE_HANG_TIME: wholeNumber(30),
  MCPTT_PRIVATE_MAX_TALK_TIME: wholeNumber(30),
  MCPTT_PRIORITY_NAMESPACE: z.enum(["mcpttp", "mcpttq"]).default("mcpttp"),
  MCPTT_PRIORITY_EMERGENCY: level(15),
  MCPTT_PRIORITY_IMMINENT_PERIL: level(8),
  MCPTT_PRIORITY_NORMAL: level(0),
};

/** The Resource-Priority values of the service configuration (RFC 8101). */
export interface ResourcePriorities {
  namespace: string;
  emergency: number;
  "in-peril": number;
  normal: number;
}

export interface CallPolicy extends LegPolicy {
  /** Milliseconds that an invitation may ring. */
  ringTime: number;
  priorities: ResourcePriorities;
  privateCalls: { maxDurationMs: number; hangTimeMs: number; maxTalkTimeMs: number };
}

export function policyOf(settings: Settings<typeof policySettings>): CallPolicy {
  return {
    sessionExpires: settings.MCPTT_SESSION_EXPIRES,
    ringTime: settings.MCPTT_RING_TIME * 1000,
    privateCalls: {
      maxDurationMs: settings.MCPTT_PRIVATE_MAX_DURATION * 1000,
      hangTimeMs: settings.MCPTT_PRIVATE_HANG_TIME * 1000,
      maxTalkTimeMs: settings.MCPTT_PRIVATE_MAX_TALK_TIME * 1000,
    },
    priorities: {
      namespace: settings.MCPTT_PRIORITY_NAMESPACE,
      emergency: settings.MCPTT_PRIORITY_EMERGENCY,
      "in-peril": settings.MCPTT_PRIORITY_IMMINENT_PERIL,
      normal: settings.MCPTT_PRIORITY_NORMAL,
    },
  };
}
