import type { UserProfile } from "@mcptt/proto/directory";
import type { Legs } from "@mcptt/runtime";
import type { UserDecision } from "../user.ts";
import { logOff } from "./binding.ts";

/** Logs off the clients that the profile would no longer let sign in. Of too many, the latest stay. */
export function takeFleetChange(decision: UserDecision, legs: Legs, profile: UserProfile | undefined): void {
  const bindings = [...decision.state.bindings.values()];
  const allowed =
    profile && !profile.disabled
      ? bindings.filter(({ publicId }) => publicId === profile.publicId).slice(-profile.maxClients)
      : [];
  for (const binding of bindings) if (!allowed.includes(binding)) logOff(decision, legs, binding, "profile changed");
}
