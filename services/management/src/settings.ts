import { hostPort, type Settings, wholeNumber } from "@mcptt/runtime";
import { z } from "zod";

export const settingsShape = {
  MCPTT_HTTP_LISTEN: hostPort.prefault("127.0.0.1:8080"),
  MCPTT_PROVISION: z.string().optional(),
  MCPTT_PROVISION_MODE: z.enum(["replace", "if-empty"]).default("replace"),
  MCPTT_ADMIN_TOKEN: z.string().trim().optional(),
  MCPTT_TOKEN_LIFETIME_SECONDS: wholeNumber(12 * 3600),
};

export type ManagementSettings = Settings<typeof settingsShape>;
