import type { LegPolicy, Settings } from "@mcptt/runtime";
import type { policySettings } from "./settings.ts";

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
