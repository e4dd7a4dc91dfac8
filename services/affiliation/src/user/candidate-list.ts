import type { PresenceTuple } from "@mcptt/mcptt";
import { RETRY_AFTER, Refusal, table } from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import { bounded, MAX_CLIENTS_PER_USER, MAX_GROUPS_BEING_LEFT, MAX_LISTING_SIZE, sizeOfListing } from "../limits.ts";
import { type UserState, wantedGroups } from "./state.ts";

/**
 * TS 24.379 9.2.2.2.3 step 14, as the difference from the served list. Expired entries are gone by now, and a
 * deaffiliating group that is listed again starts afresh.
 */
export function changesFor(
  state: UserState,
  { id, affiliations }: PresenceTuple,
  n2: number,
): { affiliating: string[]; deaffiliating: string[] } {
  const listed = new Set(affiliations.map(({ group = "" }) => bounded("group ID", group)));
  if (listed.has("")) throw new SipError(400, "<affiliation> has no group");
  // The client has not been told of a provisional entry, so leaving it out says nothing, and listing it asks anew.
  const own = state.clients.get(id);
  const provisional = wantedGroups(own).filter((group) => own?.groups.get(group)?.provisional);
  const held = new Set(wantedGroups(own).filter((group) => !provisional.includes(group)));

  // 14b and 14c. The policy: what any client holds stays, and new groups fill the room in the order of the PUBLISH.
  const counted = new Set(
    [...state.clients].flatMap(([other, entry]) => (other === id ? provisional : wantedGroups(entry))),
  );
  for (const group of held) if (listed.has(group)) counted.add(group);
  const affiliating: string[] = [];
  for (const group of listed) {
    if (counted.size < n2) counted.add(group);
    if (counted.has(group) && !held.has(group)) affiliating.push(group);
  }
  checkRoom(state, id, affiliating, n2);
  return { affiliating, deaffiliating: [...held].filter((group) => !listed.has(group)) };
}

/** N2 bounds neither the tuple ids that a client makes up nor the groups that it has given up. */
function checkRoom({ clients, owners }: UserState, client: string, affiliating: string[], n2: number): void {
  const entry = clients.get(client);
  if (!entry && clients.size >= MAX_CLIENTS_PER_USER) {
    throw new Refusal(403, "9.2.2.2.3 12", { cause: `the user has ${MAX_CLIENTS_PER_USER} clients` });
  }
  const added = affiliating.filter((group) => !entry?.groups.has(group));
  const present = [...clients.values()].flatMap(({ groups }) => [...groups.keys()]);
  if (sizeOfListing(present) + sizeOfListing(added) > MAX_LISTING_SIZE) {
    throw new SipError(413, "The user's affiliations would be too many for a NOTIFY");
  }
  const newOwners = added.filter((group) => !table.get(owners, group)).length;
  if (newOwners > 0 && table.entries(owners).length + newOwners > n2 + MAX_GROUPS_BEING_LEFT) {
    throw new SipError(503, "Too many groups are still being left", { "retry-after": RETRY_AFTER });
  }
}

/** Whether one more group is within N2 and our own limits. */
export function hasRoomFor(state: UserState, client: string, group: string, n2: number): boolean {
  if (new Set([...state.clients.values()].flatMap(wantedGroups)).add(group).size > n2) return false;
  try {
    checkRoom(state, client, [bounded("group ID", group)], n2);
    return true;
  } catch (error) {
    if (error instanceof SipError) return false;
    throw error;
  }
}
