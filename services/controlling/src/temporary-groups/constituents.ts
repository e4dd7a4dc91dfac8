import type { AffiliatedUser, GroupAnswer, GroupQuestion } from "@mcptt/proto/affiliation";
import { type Group, Member } from "@mcptt/proto/directory";
import { LegRole } from "@mcptt/proto/media";
import { Refusal } from "@mcptt/runtime";
import type { Invitee } from "../calls/seats.ts";
import type { Sources } from "../sources.ts";

const HIGHEST_PRIORITY = 255;

/**
 * TS 24.379 6.3.5.2 step 8. Through these sources a temporary group has the members and the affiliations of its
 * constituent groups on this server, so no other procedure need know that it is one.
 */
export function withConstituents(sources: Sources): Sources {
  const ownConstituents = async ({ constituents }: Group): Promise<Group[]> => {
    const found = await Promise.all(
      constituents.filter((id) => !sources.router.homeOf(id)).map((id) => sources.directory.group(id)),
    );
    return found.flatMap((group) => (group && !group.disabled ? group : []));
  };
  return {
    ...sources,
    directory: {
      user: (id) => sources.directory.user(id),
      asOf: (position) => sources.directory.asOf(position),
      async group(id: string): Promise<Group | undefined> {
        const group = await sources.directory.group(id);
        if (!group?.constituents.length) return group;
        // The temporary group's own entry for a user wins.
        const entries = [...(await ownConstituents(group)), group].flatMap(({ members }) =>
          members.map((member) => [member.id, member] as const),
        );
        return { ...group, members: [...new Map(entries).values()] };
      },
    },
    async affiliated(question: GroupQuestion): Promise<GroupAnswer> {
      const [group, own] = await Promise.all([sources.directory.group(question.group), sources.affiliated(question)]);
      if (!group?.constituents.length) return own;
      const others = await Promise.all(
        (await ownConstituents(group)).map(({ id }) => sources.affiliated({ ...question, group: id })),
      );
      return { ...own, users: unite([own, ...others].flatMap(({ users }) => users)) };
    },
  };
}

function unite(users: AffiliatedUser[]): AffiliatedUser[] {
  const clientsOf = new Map<string, string[]>();
  for (const { id, clients } of users) clientsOf.set(id, [...new Set([...(clientsOf.get(id) ?? []), ...clients])]);
  return Array.from(clientsOf, ([id, clients]) => ({ id, clients }));
}

/** A place for another server's function, which ranks its own clients. */
export const serverOf = (group: string, role: LegRole): Invitee => ({
  member: Member.create({ id: group, priority: HIGHEST_PRIORITY, multiTalker: true, mayInitiate: true, mayJoin: true }),
  client: "",
  role,
});

/** 10.1.1.4.2 steps 8e i A and 8e ii: the constituent groups that other servers own. */
export function remoteConstituents(sources: Sources, { constituents }: Group, except = ""): Invitee[] {
  return constituents
    .filter((id) => id !== except && sources.router.homeOf(id))
    .map((id) => serverOf(id, LegRole.LEG_ROLE_NON_CONTROLLING));
}

/** A temporary group cannot be part of another, so regrouping cannot go round in a circle. */
export const nestedRegrouping = (step: string): Refusal =>
  new Refusal(482, step, { cause: "a temporary group is regrouped" });
