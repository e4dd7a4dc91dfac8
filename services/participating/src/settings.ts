import { PRIVATE_SESSION_TYPES } from "@mcptt/mcptt";
import { commaList, sessionSettings } from "@mcptt/runtime";
import { z } from "zod";

export const participatingSettings = {
  ...sessionSettings,
  MCPTT_PRIVATE_CALL_KINDS: commaList(z.enum([...PRIVATE_SESSION_TYPES, "none"]))
    .default([...PRIVATE_SESSION_TYPES])
    .describe(
      "Which of `private`, `first-to-answer` and `ambient-listening` are offered, with commas, or `none`. The others get warning 142.",
    ),
};
