import { mcpttContact } from "@mcptt/mcptt";
import { parseUri } from "@mcptt/sip";
import type { Call } from "./call.ts";
import { type CallDecision, callOf } from "./stream.ts";

/** TS 24.379 4.5 and 6.3.3.1.2 step 1. */
export const focusContact = (decision: CallDecision): string =>
  mcpttContact(`sip:${callOf(decision).session}@${decision.router.domain}`, { isFocus: true });

export const namesSession = (uri: string, call: Call | undefined): call is Call => parseUri(uri).user === call?.session;
