import { isDeepStrictEqual } from "node:util";
import type { Alias } from "@mcptt/proto/directory";
import type { Group, User } from "@mcptt/proto/fleet";
import { briefMember } from "../fleet-file/brief.ts";
import { groupEntry, userEntry } from "../fleet-file/entries.ts";
import { type Change, membersOf, withMembers } from "./subjects.ts";

/** One key of an entry that changes. For `members`, one member. */
export interface Detail {
  id: string;
  key: string;
  from?: unknown;
  to?: unknown;
}

/** How `changes` alter an entry that exists. */
export function detailsOf(id: string, before: unknown, changes: Change[]): Detail[] {
  const differences = <Entry extends object>(from: Entry, to: Entry): Detail[] =>
    (Object.keys(to) as (keyof Entry & string)[])
      .filter((key) => !isDeepStrictEqual(from[key], to[key]))
      .map((key) => ({ id, key, from: from[key], to: to[key] }));
  const members = membersOf(before as Group);
  return changes.flatMap(({ $case, value }): Detail[] => {
    switch ($case) {
      case "userChanged":
        return differences(userEntry(before as User, false), userEntry(value, false));
      case "passwordSet":
      case "passwordRemoved":
        return [{ id, key: "password", to: $case === "passwordSet" ? "set" : "removed" }];
      case "groupChanged":
        return differences(groupEntry(withMembers(before as Group, [])), groupEntry(value));
      case "memberAdded":
      case "memberChanged":
      case "memberRemoved": {
        const old = members.get(value.id);
        const to = $case === "memberRemoved" ? undefined : briefMember(value);
        return [{ id, key: "members", from: old && briefMember(old), to }];
      }
      case "aliasChanged":
        return differences(before as Alias, value);
      default:
        return [];
    }
  });
}
