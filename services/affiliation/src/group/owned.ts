import type { Alias, Group, UserProfile } from "@mcptt/proto/directory";
import { type Documents, groupAllows, memberOf } from "@mcptt/runtime";
import type { Subject } from "../subject.ts";

/** What the owner's procedures need of a group document or a functional alias. */
export interface Owned {
  admits(user: string): boolean;
  /** Users at once; 0 means no limit. */
  limit: number;
  mayTakeOver(profile: UserProfile | undefined): boolean;
  /** `profile` is absent for another system's user. */
  mayWatchRoster(user: string, profile: UserProfile | undefined, isClient: boolean): boolean;
}

function ownedGroup(group: Group): Owned {
  const admits = (user: string): boolean => memberOf(group, user) !== undefined;
  return {
    admits,
    limit: 0,
    mayTakeOver: () => false,
    mayWatchRoster: (user) => admits(user) && groupAllows(group, user, "getting-affiliation-list"),
  };
}

function ownedAlias({ users, maxActive, allowTakeover }: Alias): Owned {
  let index: Set<string> | undefined;
  const admits = (user: string): boolean => {
    index ??= new Set(users);
    return index.has(user);
  };
  const has = (profile: UserProfile | undefined, right: string): boolean => profile?.allow.includes(right) ?? false;
  return {
    admits,
    limit: maxActive,
    mayTakeOver: (profile) => allowTakeover && has(profile, "takeover-functional-alias-other-user"),
    // A server resolves an alias in order to call it, which any user may try.
    mayWatchRoster: (user, profile, isClient) =>
      !isClient || admits(user) || has(profile, "query-functional-alias-other-user"),
  };
}

/** `undefined` for one that does not exist or is disabled. */
export async function findOwned(documents: Documents, { isAlias }: Subject, id: string): Promise<Owned | undefined> {
  if (isAlias) {
    const alias = await documents.alias(id);
    return alias && ownedAlias(alias);
  }
  const group = await documents.group(id);
  return group && !group.disabled ? ownedGroup(group) : undefined;
}
