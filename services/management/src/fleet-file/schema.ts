import { MAX_TALKERS } from "@mcptt/mcptt";
import type { Alias, Member } from "@mcptt/proto/directory";
import type { Group } from "@mcptt/proto/fleet";
import { z } from "zod";
import { type FleetUser, usernamesOf } from "./fleet.ts";
import { GROUP_PERMISSIONS, USER_PERMISSIONS } from "./permissions.ts";
import { newId, Owners, type Scope } from "./scope.ts";
import {
  choice,
  count,
  fail,
  field,
  flag,
  label,
  list,
  mapping,
  quoted,
  seconds,
  set,
  uri,
  withDefault,
} from "./values.ts";

const MAX_COUNT = 1_000_000;
/** The Duration field of TS 24.380 has 16 bits. */
const MAX_TIMER_SECONDS = 65_535;
const MAX_REQUIRED_TIMEOUT_SECONDS = 120;
const MAX_DURATION_SECONDS = 24 * 24 * 3600;

const password = z
  .string({ error: "must be text; put it in quotes, or leave the key out" })
  .min(1, "is empty; give one, or leave the key out")
  .max(256, "is longer than 256 characters")
  .optional();

export interface EntrySchemas {
  user: z.ZodType<FleetUser>;
  member: z.ZodType<Member>;
  group: z.ZodType<Group>;
  alias: z.ZodType<Alias>;
}

/** The schemas for one parse: they remember the names that its entries have taken. */
export function entrySchemas({ domain, ids, references, regrouping }: Scope): EntrySchemas {
  const [publicIds, usernames] = [new Owners(), new Owners()];

  const user = mapping({
    id: newId(ids, "a user"),
    name: withDefault(label, ""),
    publicId: uri.nullish(),
    password,
    hasPassword: flag(undefined),
    disabled: flag(false),
    barredFromGroupCalls: flag(false),
    maxAffiliations: count(0, MAX_COUNT, 64),
    maxGroupCalls: count(0, MAX_COUNT, 16),
    maxClients: count(1, MAX_COUNT, 8),
    allow: set(choice(USER_PERMISSIONS, "a user permission")),
    privateCallList: set(references.callee),
    implicitAffiliations: set(references.group),
  }).transform(({ name, password, hasPassword, ...profile }, context): FleetUser => {
    const publicId = profile.publicId ?? profile.id;
    const at = [profile.publicId ? "publicId" : "id"];
    const holder = publicIds.claim(publicId, profile.id);
    if (holder) return fail(context, `${quoted(publicId)} is already the publicId of ${holder}`, at);
    for (const username of password === undefined && !hasPassword ? [] : usernamesOf(publicId, domain)) {
      const earlier = usernames.claim(username, profile.id);
      if (earlier) return fail(context, `the user name ${quoted(username)} already belongs to ${earlier}`, at);
    }
    return { name, password, hasPassword, profile: { ...profile, publicId, allow: profile.allow.toSorted() } };
  });

  const member: z.ZodType<Member> = z.preprocess(
    (entry) => (typeof entry === "string" ? { id: entry } : entry),
    mapping({
      id: references.user,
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

  const group = mapping({
    id: newId(ids, "a group"),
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
    constituents: set(references.group),
    regroupedInto: z.preprocess((id) => (id === "" ? null : id), withDefault(references.group, "")),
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
    id: newId(ids, "an alias"),
    users: set(references.user),
    maxActive: count(0, MAX_COUNT, 0),
    allowTakeover: flag(false),
  });

  return { user, member, group, alias };
}
