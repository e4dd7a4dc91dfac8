import { aliasForm, presencePart } from "@mcptt/mcptt";
import { Refusal } from "@mcptt/runtime";
import { setEntry } from "./entries.ts";
import { notifyAbout } from "./notify.ts";
import type { Owned } from "./owned.ts";
import { type GroupDecision, unexpiredEntries } from "./state.ts";
import type { Asker } from "./subscribe.ts";

/** TS 24.379 9A.2.2.3.3: a new holder needs a free place, or takes that of whoever has held the alias longest. */
export function makeRoom(decision: GroupDecision, owned: Owned, { user, profile }: Asker, takeOver = false): void {
  if (owned.limit === 0) return;
  const holders = unexpiredEntries(decision.state, decision.now);
  if (holders.length < owned.limit) return;
  const isPossible = owned.mayTakeOver(profile);
  if (!isPossible || !takeOver) {
    const tuples = [{ id: user, affiliations: [{ client: user, status: "take-over-possible" as const }] }];
    const parts = isPossible ? [presencePart({ entity: decision.id, tuples }, aliasForm)] : [];
    throw new Refusal(403, "9A.2.2.3.3", { parts, cause: "the alias has all the holders that it may have" });
  }
  for (const [ousted] of holders.slice(0, holders.length - owned.limit + 1)) {
    setEntry(decision, ousted, undefined);
    notifyAbout(decision, ousted, "");
  }
}
