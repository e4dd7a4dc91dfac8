import type { Alias } from "@mcptt/proto/directory";
import type { Group, User } from "@mcptt/proto/fleet";
import { required } from "@mcptt/runtime";
import { mentioning } from "./queries.ts";
import { batches, reconcile, reconcileUsers, type Writing } from "./reconcile.ts";
import { Rejected } from "./rejected.ts";
import { load } from "./store.ts";
import { aliases, groups, type Kind, type Subject, users } from "./subjects.ts";

const without = (ids: string[], gone: string): string[] => ids.filter((id) => id !== gone);

/** For a list that means something else when it is empty. */
function withoutUnlessLast(ids: string[], gone: string, what: string): string[] {
  if (ids.length !== 1 || ids[0] !== gone) return without(ids, gone);
  throw new Rejected("conflict", [{ id: gone, reason: `it is the only ${what}; change that first` }]);
}

function userWithout({ name, profile }: User, gone: string): User {
  const { id, allow, privateCallList, implicitAffiliations } = required(profile);
  const what = `entry in the privateCallList of ${id}, who could then call anyone`;
  return {
    name,
    profile: {
      ...required(profile),
      privateCallList: allow.includes("private-call-to-any-user")
        ? without(privateCallList, gone)
        : withoutUnlessLast(privateCallList, gone, what),
      implicitAffiliations: without(implicitAffiliations, gone),
    },
  };
}

function groupWithout({ name, document }: Group, gone: string): Group {
  const { id, members, constituents, regroupedInto } = required(document);
  return {
    name,
    document: {
      ...required(document),
      members: members.filter((member) => member.id !== gone),
      constituents: withoutUnlessLast(constituents, gone, `constituent of the temporary group ${id}`),
      regroupedInto: regroupedInto === gone ? "" : regroupedInto,
    },
  };
}

const aliasWithout = (alias: Alias, gone: string): Alias => ({ ...alias, users: without(alias.users, gone) });

/** Removes a user, group or alias, and takes it out of every entry that mentions it. */
export async function removeEntry(writing: Writing, kind: Kind, id: string): Promise<void> {
  const gone = new Map([[id, undefined]]);
  if (kind === "users") await reconcileUsers(writing, gone);
  else await reconcile<unknown, unknown>(writing, kind === "groups" ? groups : aliases, gone);

  const strip = async <State>(subject: Subject<State>, edit: (state: State, gone: string) => State): Promise<void> => {
    for (const ids of batches(await mentioning(writing.sql, subject, id))) {
      const states = await load(writing.sql, subject, ids);
      await reconcile(writing, subject, new Map(states.map((state) => [subject.idOf(state), edit(state, id)])));
    }
  };
  await strip(users, userWithout);
  await strip(groups, groupWithout);
  await strip(aliases, aliasWithout);
}
