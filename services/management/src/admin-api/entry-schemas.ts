import { z } from "zod";
import type { AliasEntry, GroupEntry, MemberEntry, UserEntry } from "../fleet-file/entries.ts";
import { GROUP_PERMISSIONS, USER_PERMISSIONS } from "../fleet-file/permissions.ts";

// How entries are described in openapi.json. The fleet file's own schema reads them, so both take the same spellings.

/** A key that is added to an entry fails the build until it is described here. */
type ShapeOf<Entry> = { [Key in keyof Entry]-?: z.ZodType<Entry[Key]> };

const id = z.string().describe("A SIP URI");
const ids = z.array(id);
const count = z.int().min(0);
const seconds = z.number().min(0).describe("Seconds");
const flag = z.boolean();

const user = z.object({
  id,
  name: z.string(),
  publicId: id,
  hasPassword: flag.describe("In a request without `password`: whether the stored one stays"),
  disabled: flag,
  barredFromGroupCalls: flag,
  maxAffiliations: count,
  maxGroupCalls: count,
  maxClients: count,
  allow: z.array(z.enum(USER_PERMISSIONS)),
  privateCallList: ids,
  implicitAffiliations: ids,
} satisfies ShapeOf<UserEntry>);

const member = z.object({
  id,
  priority: count,
  required: flag,
  receiveOnly: flag,
  mayInitiate: flag,
  mayJoin: flag,
  affiliationRequired: flag,
  multiTalker: flag,
} satisfies ShapeOf<MemberEntry>);
export const memberSchema = member.meta({ id: "Member" });

const group = z.object({
  id,
  name: z.string(),
  kind: z.enum(["prearranged", "chat"]),
  disabled: flag,
  maxParticipants: count,
  hangTime: seconds,
  maxTalkTime: seconds,
  maxDuration: seconds,
  requiredTimeout: seconds,
  withoutRequired: z.enum(["proceed", "abandon"]),
  emergencyTimeLimit: seconds,
  minToStart: count,
  minAffiliated: count,
  unconfirmed: flag,
  audioCutIn: flag,
  dualFloor: flag,
  maxTalkers: count,
  allow: z.array(z.enum(GROUP_PERMISSIONS)),
  constituents: ids.describe("Makes it a temporary group of these groups"),
  regroupedInto: z.string().describe("The temporary group that it is part of, or empty"),
  members: z.array(memberSchema),
} satisfies ShapeOf<GroupEntry>);

const alias = z.object({ id, users: ids, maxActive: count, allowTakeover: flag } satisfies ShapeOf<AliasEntry>);

export const userSchema = user.meta({ id: "User" });
export const groupSchema = group.meta({ id: "Group" });
export const aliasSchema = alias.meta({ id: "Alias" });

/** Any key may be left out, or be null for its default. */
function written(shape: Record<string, z.ZodType>, name: string): z.ZodType {
  const keys = Object.entries(shape).map(([key, schema]) => [key, schema.nullish()]);
  return z.strictObject(Object.fromEntries(keys)).meta({ id: name });
}

export const writtenUser = written({ ...user.shape, password: z.string().meta({ writeOnly: true }) }, "WrittenUser");
export const writtenMember = written(member.shape, "WrittenMember");
export const writtenGroup = written({ ...group.shape, members: z.array(z.union([id, writtenMember])) }, "WrittenGroup");
export const writtenAlias = written(alias.shape, "WrittenAlias");
