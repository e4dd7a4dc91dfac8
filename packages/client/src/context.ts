import type { Keys } from "./encryption/keys.ts";
import type { Identity } from "./identity.ts";
import type { SessionKeeper } from "./pre-established/keeper.ts";
import type { PriorityState } from "./priority/priority-state.ts";
import type { UserAgent } from "./sip/user-agent.ts";

/** What the calls and alerts of one radio share. */
export interface Context {
  agent: UserAgent;
  identity: Identity;
  keys: Keys;
  priorities: PriorityState;
  preEstablished: SessionKeeper;
}
