import { mcpttContact } from "@mcptt/mcptt";
import { required } from "@mcptt/runtime";
import type { CallDecision } from "./call.ts";

/** TS 24.379 4.5 and 6.3.3.1.2 step 1. */
export const focusContact = ({ state, router }: CallDecision): string =>
  mcpttContact(`sip:${required(state.call).session}@${router.domain}`, { isFocus: true });
