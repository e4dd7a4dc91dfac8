import type { Legs } from "@mcptt/runtime";
import type { CallPolicy } from "./policy.ts";
import type { CallDecision } from "./stream.ts";

/** What every procedure of the controlling function works with, for one input. */
export interface Turn {
  decision: CallDecision;
  legs: Legs;
  policy: CallPolicy;
}
