import { callConfiguration, sessionSettings, wholeNumber } from "@mcptt/runtime";

export const policySettings = {
  ...sessionSettings,
  MCPTT_RING_TIME: wholeNumber(60).describe("Seconds after which an unanswered invitation is cancelled."),
  ...callConfiguration,
};
