import { Group, Member, UserProfile } from "@mcptt/proto/directory";
import fc from "fast-check";
import { expect, test } from "vitest";
import { GROUP_PERMISSIONS, USER_PERMISSIONS } from "../../../services/management/src/fleet-file/permissions.ts";
import { expectValid } from "../../../tests/support/schema.ts";
import { groupDocumentPart, readGroupDocument, readUserProfile, userProfilePart } from "../src/index.ts";

const seeded = { seed: 481, numRuns: 60 };
const flag = fc.boolean();
const id = fc.stringMatching(/^[a-z][a-z0-9&'+-]{0,6}$/).map((user) => `sip:${user}@mcptt.test`);
const ids = fc.uniqueArray(id, { maxLength: 4 });
const count = (min: number, max = 60_000) => fc.integer({ min, max });
const name = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("<a>&amp;]]>", '"\r\n\r\n'));
const sorted = (names: string[]) => fc.subarray(names.toSorted());

const member = fc
  .record({
    id,
    priority: count(0, 255),
    required: flag,
    receiveOnly: flag,
    mayInitiate: flag,
    mayJoin: flag,
    affiliationRequired: flag,
    multiTalker: flag,
  })
  .map((fields) => Member.create(fields));

const groups = fc
  .tuple(
    fc.record({
      id,
      inviteMembers: flag,
      disabled: flag,
      maxParticipants: count(0),
      allow: sorted(GROUP_PERMISSIONS),
      members: fc.uniqueArray(member, { minLength: 1, maxLength: 4, selector: (one) => one.id }),
      hangTimeMs: count(1),
      maxDurationMs: count(0, 2_000_000_000),
      requiredTimeoutMs: count(1),
      abandonWithoutRequired: flag,
      minToStart: count(1),
      minAffiliated: count(0),
      audioCutIn: flag,
      maxTalkers: count(1, 8),
      emergencyTimeLimitMs: count(0),
    }),
    fc.oneof(fc.record({ constituents: ids }), fc.record({ regroupedInto: id })),
    name,
  )
  .map(([fields, regrouping, text]) => {
    const group = Group.create({ ...fields, ...regrouping, maxTalkTimeMs: 30_000 });
    const names = new Map([group, ...group.members].map((one) => [one.id, text]));
    const part = groupDocumentPart(group, { names, regrouping: { requestor: group.id, constituents: [] } });
    return { group, part };
  });

const profiles = fc
  .tuple(
    fc.record({
      id,
      disabled: flag,
      maxAffiliations: count(0),
      maxGroupCalls: count(1),
      maxClients: count(1),
      allow: sorted(USER_PERMISSIONS),
      privateCallList: ids,
      implicitAffiliations: ids,
    }),
    ids,
    name,
  )
  .map(([fields, listed, text]) => {
    const profile = UserProfile.create({ ...fields, publicId: fields.id });
    const names = new Map([profile.id, ...listed].map((one) => [one, text]));
    return { profile, part: userProfilePart(profile, { names, groups: listed, aliases: listed }) };
  });

test("any group is read back from its document", () => {
  fc.assert(
    fc.property(groups, ({ group, part }) => {
      expect(readGroupDocument(part)).toEqual(group);
    }),
    seeded,
  );
});

test("any user profile is read back from its document", () => {
  fc.assert(
    fc.property(profiles, ({ profile, part }) => {
      expect(readUserProfile(part)).toEqual(profile);
    }),
    seeded,
  );
});

test("any group document or user profile is valid against its schema", (context) => {
  const written = [...fc.sample(groups, seeded), ...fc.sample(profiles, seeded)];
  expectValid(
    context,
    written.map(({ part }) => part.content.toString()),
  );
});
