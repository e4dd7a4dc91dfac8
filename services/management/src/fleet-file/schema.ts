import type { Alias, Member } from "@mcptt/proto/directory";
import type { Group } from "@mcptt/proto/fleet";
import { parseUri } from "@mcptt/sip";
import { z } from "zod";
import { type Fleet, type FleetUser, IDENTITY_NAMES, usernamesOf } from "./fleet.ts";
import { partnerGroups, partnerSchema } from "./partners.ts";
import { GROUP_PERMISSIONS, USER_PERMISSIONS } from "./permissions.ts";
import { Regrouping } from "./regrouping.ts";
import {
  choice,
  count,
  domainName,
  fail,
  field,
  flag,
  hint,
  label,
  list,
  mapping,
  quoted,
  seconds,
  serviceUri,
  set,
  uri,
  withDefault,
} from "./values.ts";

const MAX_COUNT = 1_000_000;
/** The Duration field of TS 24.380 has 16 bits. */
const MAX_TIMER_SECONDS = 65_535;
const MAX_REQUIRED_TIMEOUT_SECONDS = 120;
const MAX_TALKERS = 8;
const MAX_DURATION_SECONDS = 24 * 24 * 3600;

const password = z
  .string({ error: "must be text; put it in quotes, or leave the key out" })
  .min(1, "is empty; give one, or leave the key out")
  .max(256, "is longer than 256 characters")
  .optional();

function declaredIds(entries: unknown): Set<string> {
  const ids = Array.isArray(entries) ? entries.map((entry) => uri.safeParse(field(entry, "id")).data) : [];
  return new Set(ids.filter((id) => id !== undefined));
}

/** Who has taken each name so far. */
class Owners {
  readonly #owners = new Map<string, string>();

  /** Returns the earlier owner, if there is one. */
  claim(name: string, owner: string): string | undefined {
    const earlier = this.#owners.get(name);
    if (earlier === undefined) this.#owners.set(name, owner);
    return earlier;
  }
}

/** The schema for one parse of `file`. It looks ahead at what the file declares, so one pass finds every mistake. */
export function fleetSchema(file: unknown): z.ZodType<Fleet> {
  const domain = domainName.safeParse(field(file, "domain")).data ?? "";
  const [ids, publicIds, usernames] = [new Owners(), new Owners(), new Owners()];
  for (const name of IDENTITY_NAMES) {
    if (!field(field(file, "identities"), name)) ids.claim(`sip:${name}@${domain}`, `the ${name} identity`);
  }

  const newId = (owner: string, form: z.ZodType<string> = uri): z.ZodType<string> =>
    form.transform((id, context) => {
      const earlier = ids.claim(id, owner);
      return earlier ? fail(context, `${quoted(id)} is already the id of ${earlier}`) : id;
    });

  /** Another domain's identities are that system's to know. */
  const reference = (known: Set<string>, what: string): z.ZodType<string> =>
    uri.transform((id, context) =>
      known.has(id) || parseUri(id).host !== domain
        ? id
        : fail(context, () => `${quoted(id)} is not ${what} in this file${hint(id, known)}`),
    );
  const userIds = declaredIds(field(file, "users"));
  const userReference = reference(userIds, "a user");
  const groupIds = new Set([...declaredIds(field(file, "groups")), ...partnerGroups(field(file, "partners"))]);
  const groupReference = reference(groupIds, "a group");

  const user = mapping({
    id: newId("a user"),
    name: withDefault(label, ""),
    publicId: uri.nullish(),
    password,
    disabled: flag(false),
    barredFromGroupCalls: flag(false),
    maxAffiliations: count(0, MAX_COUNT, 64),
    maxGroupCalls: count(0, MAX_COUNT, 16),
    maxClients: count(1, MAX_COUNT, 8),
    allow: set(choice(USER_PERMISSIONS, "a user permission")),
    privateCallList: set(reference(new Set([...userIds, ...declaredIds(field(file, "aliases"))]), "a user")),
    implicitAffiliations: set(groupReference),
  }).transform(({ name, password, ...profile }, context): FleetUser => {
    const publicId = profile.publicId ?? profile.id;
    const at = [profile.publicId ? "publicId" : "id"];
    const holder = publicIds.claim(publicId, profile.id);
    if (holder) return fail(context, `${quoted(publicId)} is already the publicId of ${holder}`, at);
    for (const username of password === undefined ? [] : usernamesOf(publicId, domain)) {
      const earlier = usernames.claim(username, profile.id);
      if (earlier) return fail(context, `the user name ${quoted(username)} already belongs to ${earlier}`, at);
    }
    return { name, password, profile: { ...profile, publicId, allow: profile.allow.toSorted() } };
  });

  const member: z.ZodType<Member> = z.preprocess(
    (entry) => (typeof entry === "string" ? { id: entry } : entry),
    mapping({
      id: userReference,
      priority: count(0, 255, 1),
      required: flag(false),
      receiveOnly: flag(false),
      mayInitiate: flag(true),
      mayJoin: flag(true),
      affiliationRequired: flag(false),
      multiTalker: flag(true),
    }),
  );

  const members = list(member).superRefine(
    (entries, context) => {
      const seen = new Set<unknown>();
      for (const [index, entry] of entries.entries()) {
        const id = field(entry, "id");
        if (typeof id === "string" && seen.has(id)) fail(context, `${quoted(id)} is listed twice`, [index]);
        seen.add(id);
      }
    },
    { when: ({ value }) => Array.isArray(value) },
  );

  const regrouping = new Regrouping(field(file, "groups"));
  const group = mapping({
    id: newId("a group"),
    name: withDefault(label, ""),
    kind: choice(["prearranged", "chat"], "prearranged or chat"),
    disabled: flag(false),
    maxParticipants: count(0, MAX_COUNT, 0),
    hangTime: seconds(0.1, MAX_TIMER_SECONDS, 30),
    maxTalkTime: seconds(0.1, MAX_TIMER_SECONDS, 30),
    maxDuration: seconds(0, MAX_DURATION_SECONDS, 0),
    requiredTimeout: seconds(0.1, MAX_REQUIRED_TIMEOUT_SECONDS, 10),
    withoutRequired: withDefault(choice(["proceed", "abandon"], "proceed or abandon"), "proceed"),
    emergencyTimeLimit: seconds(0, MAX_DURATION_SECONDS, 3600),
    minToStart: count(1, MAX_COUNT, 1),
    minAffiliated: count(0, MAX_COUNT, 0),
    unconfirmed: flag(false),
    audioCutIn: flag(false),
    dualFloor: flag(false),
    maxTalkers: count(1, MAX_TALKERS, 1),
    allow: set(choice(GROUP_PERMISSIONS, "a group permission")),
    members,
    constituents: set(groupReference),
    regroupedInto: withDefault(groupReference, ""),
  }).transform(
    (
      {
        name,
        kind,
        hangTime,
        maxTalkTime,
        maxDuration,
        requiredTimeout,
        withoutRequired,
        emergencyTimeLimit,
        allow,
        ...same
      },
      context,
    ): Group => ({
      name,
      document: {
        ...same,
        regroupedInto: regrouping.settle(same, context),
        inviteMembers: kind === "prearranged",
        allow: allow.toSorted(),
        hangTimeMs: hangTime,
        maxTalkTimeMs: maxTalkTime,
        maxDurationMs: maxDuration,
        requiredTimeoutMs: requiredTimeout,
        emergencyTimeLimitMs: emergencyTimeLimit,
        abandonWithoutRequired: withoutRequired === "abandon",
      },
    }),
  );

  const alias: z.ZodType<Alias> = mapping({
    id: newId("an alias"),
    users: set(userReference),
    maxActive: count(0, MAX_COUNT, 0),
    allowTakeover: flag(false),
  });

  const identities = mapping(
    Object.fromEntries(IDENTITY_NAMES.map((name) => [name, newId(`the ${name} identity`, serviceUri).nullish()])),
  ).transform((given) => Object.fromEntries(Object.entries(given).filter(([, id]) => id)));

  return mapping({
    domain: domainName,
    identities: withDefault<Fleet["identities"]>(identities, {}),
    users: withDefault(list(user), []),
    groups: withDefault(list(group), []),
    aliases: withDefault(list(alias), []),
    partners: withDefault(list(partnerSchema((id, owner) => ids.claim(id, owner))), []),
  });
}
