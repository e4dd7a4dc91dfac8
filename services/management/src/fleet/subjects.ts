import { Alias, Member } from "@mcptt/proto/directory";
import { type FleetEvent, Group, User } from "@mcptt/proto/fleet";
import { required } from "@mcptt/runtime";

export type Change = NonNullable<FleetEvent["kind"]>;
export type Kind = "users" | "groups" | "aliases";

export const NOUNS: Record<Kind, string> = { users: "a user", groups: "a group", aliases: "an alias" };

/** One kind of thing in a fleet. `undefined` is the state of one that does not exist. */
export interface Subject<State> {
  kind: Kind;
  codec: { encode(state: State): { finish(): Uint8Array }; decode(bytes: Uint8Array): State };
  idOf(state: State): string;
  publicIdOf?(state: State): string;
  nameOf?(state: State): string;
  /** The rows that it stands for, beside its own. */
  weightOf?(state: State): number;
  /** The users that a group or an alias lists. */
  membersOf?(state: State): string[];
  /** The changes that turn `state` into `wanted`. */
  decide(state: State | undefined, wanted: State | undefined): Change[];
  evolve(state: State | undefined, changes: Change[]): State | undefined;
}

/** As stored: an optional field that is absent and one that is `undefined` are the same. */
const isSame = <State>(codec: Subject<State>["codec"], a: State, b: State): boolean =>
  a === b || Buffer.compare(codec.encode(a).finish(), codec.encode(b).finish()) === 0;

export const users: Subject<User> = {
  kind: "users",
  codec: User,
  idOf: ({ profile }) => required(profile).id,
  publicIdOf: ({ profile }) => required(profile).publicId,
  nameOf: ({ name }) => name,
  decide(state, wanted) {
    if (!wanted) return state ? [{ $case: "userRemoved", value: {} }] : [];
    const value = { name: wanted.name, profile: wanted.profile };
    if (!state) return [{ $case: "userAdded", value }];
    return isSame(User, state, value) ? [] : [{ $case: "userChanged", value }];
  },
  evolve: (state, changes) =>
    changes.reduce((user, { $case, value }) => {
      if ($case === "userAdded" || $case === "userChanged") return value;
      return $case === "userRemoved" ? undefined : user;
    }, state),
};

export const withMembers = ({ name, document }: Group, members: Member[]): Group => ({
  name,
  document: { ...required(document), members },
});

export const membersOf = (group: Group | undefined): Map<string, Member> =>
  new Map(group?.document?.members.map((member) => [member.id, member]));

export const groups: Subject<Group> = {
  kind: "groups",
  codec: Group,
  idOf: ({ document }) => required(document).id,
  weightOf: ({ document }) => required(document).members.length,
  nameOf: ({ name }) => name,
  membersOf: ({ document }) => required(document).members.map(({ id }) => id),
  decide(state, wanted) {
    if (!wanted) return state ? [{ $case: "groupRemoved", value: {} }] : [];
    if (!state) return [{ $case: "groupAdded", value: wanted }];
    const changes: Change[] = [];
    const settings = withMembers(wanted, []);
    if (!isSame(Group, withMembers(state, []), settings)) changes.push({ $case: "groupChanged", value: settings });
    const [before, after] = [membersOf(state), membersOf(wanted)];
    for (const id of before.keys()) if (!after.has(id)) changes.push({ $case: "memberRemoved", value: { id } });
    for (const [id, value] of after) {
      if (!before.has(id)) changes.push({ $case: "memberAdded", value });
      else if (!isSame(Member, required(before.get(id)), value)) changes.push({ $case: "memberChanged", value });
    }
    return changes;
  },
  evolve(state, changes) {
    let [group, members] = [state, membersOf(state)];
    for (const { $case, value } of changes) {
      if ($case === "groupAdded") [group, members] = [value, membersOf(value)];
      else if ($case === "groupChanged") group = value;
      else if ($case === "groupRemoved") group = undefined;
      else if ($case === "memberAdded" || $case === "memberChanged") members.set(value.id, value);
      else if ($case === "memberRemoved") members.delete(value.id);
    }
    return group && withMembers(group, [...members.values()]);
  },
};

export const aliases: Subject<Alias> = {
  kind: "aliases",
  codec: Alias,
  idOf: ({ id }) => id,
  membersOf: ({ users }) => users,
  decide(state, wanted) {
    if (!wanted) return state ? [{ $case: "aliasRemoved", value: {} }] : [];
    if (!state) return [{ $case: "aliasAdded", value: wanted }];
    return isSame(Alias, state, wanted) ? [] : [{ $case: "aliasChanged", value: wanted }];
  },
  evolve: (state, changes) =>
    changes.reduce((alias, { $case, value }) => {
      if ($case === "aliasAdded" || $case === "aliasChanged") return value;
      return $case === "aliasRemoved" ? undefined : alias;
    }, state),
};
