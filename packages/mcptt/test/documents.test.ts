import { readFileSync } from "node:fs";
import { SipError, textPart } from "@mcptt/sip";
import fc from "fast-check";
import { expect, test } from "vitest";
import { groupDocument, rule, START_AND_JOIN, userProfile } from "../../../tests/support/documents.ts";
import { needShared } from "../../../tests/support/needs.ts";
import { expectValid } from "../../../tests/support/schema.ts";
import { documentTypes, readGroupDocument, readNewEtag, readUserProfile } from "../src/index.ts";

const [ID, A, B, C] = ["sip:fire@gms.test", "sip:a@one.test", "sip:b@one.test", "sip:c@two.test"];
const group = (xml) => readGroupDocument(textPart(documentTypes.group, xml));
const profile = (xml) => readUserProfile(textPart(documentTypes.userProfile, xml));
const gi = (name, text = "") => `<gi:${name}>${text}</gi:${name}>`;
const on = (name, text = "") => gi(`on-network-${name}`, text);
const withSettings = (settings) => groupDocument(ID, { [A]: "" }, { settings });
const constituents = gi(
  "constituent-MCPTT-group-IDs",
  gi("constituent-MCPTT-group-ID", "sip:x@GMS.test") + gi("constituent-MCPTT-group-ID", "sip:y@gms.test"),
);
const regrouped = `<gi:on-network-regrouped temporary-MCPTT-group-ID="sip:t@gms.test"
  temporary-MCPTT-group-requestor="${A}">${constituents}</gi:on-network-regrouped>`;
const TNG1 = "timeout-for-acknowledgement-of-required-members";
const FULL = groupDocument(
  ID,
  {
    [A]: gi("user-priority", 7) + on("required") + gi("multi-talker-allowed") + on("affiliation-to-group-required"),
    [B]: on("recvonly"),
  },
  {
    settings: [
      ...[on("invite-members", true), on("disabled"), on("max-participant-count", 9), on("hang-timer", "PT1.5S")],
      ...[on("maximum-duration", "P1DT1H1M"), on(TNG1, "PT5M"), on(`action-upon-expiration-of-${TNG1}`, "abandon")],
      ...[on("minimum-number-to-start", 2), on("minimum-number-of-affiliated-members", 3)],
      ...[gi("multi-talker-control", 1), gi("max-number-simultaneous-talkers", 3)],
      ...[gi("mcptt-on-network-audio-cut-in", true), on("in-progress-emergency-state-cancellation-timeout", "PT1M")],
      regrouped,
    ].join(""),
  },
);
const PROFILE = userProfile(A, {
  status: "false",
  common: `<PrivateCall><PrivateCallList><PrivateCallURI><uri-entry>${B}</uri-entry></PrivateCallURI></PrivateCallList>
    </PrivateCall><MCPTT-group-call><MaxSimultaneousCallsN6>3</MaxSimultaneousCallsN6></MCPTT-group-call>`,
  onNetwork: "<anyExt><user-max-simultaneous-authorizations>2</user-max-simultaneous-authorizations></anyExt>",
  actions: `<allow-private-call>true</allow-private-call><allow-regroup>false</allow-regroup>
    <anyExt><allow-request-first-to-answer-call>1</allow-request-first-to-answer-call></anyExt>`,
});

test("the documents of these tests fit the schemas", (context) => {
  expectValid(context, [FULL, withSettings(on("temporary", constituents)), PROFILE]);
});

test("TS 24.481: every setting that a function uses", () => {
  expect(group(FULL)).toMatchObject({
    ...{ id: ID, inviteMembers: true, disabled: true, maxParticipants: 9, hangTimeMs: 1500, maxDurationMs: 90_060_000 },
    ...{ requiredTimeoutMs: 120_000, abandonWithoutRequired: true, minToStart: 2, minAffiliated: 3, maxTalkers: 3 },
    ...{ audioCutIn: true, emergencyTimeLimitMs: 60_000, regroupedInto: "sip:t@gms.test", constituents: [] },
    members: [
      { id: A, priority: 7, required: true, multiTalker: true, affiliationRequired: true, receiveOnly: false },
      { id: B, priority: 1, required: false, multiTalker: false, affiliationRequired: false, receiveOnly: true },
    ],
  });
});

test("what is left out is as in a fleet file, and a vendor's element is not the standard's", () => {
  expect(group(withSettings('<disabled xmlns="urn:vendor"/>'))).toMatchObject({
    ...{ inviteMembers: false, disabled: false, maxParticipants: 0, hangTimeMs: 30_000, maxTalkTimeMs: 30_000 },
    ...{ maxDurationMs: 0, requiredTimeoutMs: 10_000, minToStart: 1, maxTalkers: 1, emergencyTimeLimitMs: 3_600_000 },
  });
});

test("old element names give the same group, and a new one wins over an old one", () => {
  const old = FULL.replace(/gi:on-network-(invite-members|max-participant-count)/g, "$1")
    .replace(on("disabled"), gi("disabled", true))
    .replaceAll("gi:on-network-", "gi:");
  expect(group(old)).toEqual(group(FULL));
  expect(group(withSettings(gi("disabled", false))).disabled).toBe(false);
  const both = `<invite-members>false</invite-members>${on("invite-members", true)}`;
  expect(group(withSettings(both)).inviteMembers).toBe(true);
});

test("6.3.5.2 4a: <on-network-temporary> makes a temporary group, whatever else is there", () => {
  expect(group(withSettings(on("temporary", constituents) + regrouped))).toMatchObject({
    constituents: ["sip:x@gms.test", "sip:y@gms.test"],
    regroupedInto: "",
  });
});

const everyone = { [A]: "", [B]: "", [C]: "" };
const onlyA = `<cp:identity><cp:one id="${A}"/></cp:identity>`;
test.each([
  ["", [A, B, C]],
  [`<is-list-member/>${onlyA}`, [A]],
  [`<cp:identity><cp:many domain="ONE.test"><cp:except id="${A}"/></cp:many></cp:identity>`, [B]],
  ['<cp:identity><cp:many><cp:except domain="one.test"/></cp:many></cp:identity>', [C]],
  ["<ocp:other-identity/>", [B, C]],
  ['<is-list-member/><cp:sphere value="work"/>', []],
])("6.3.5.3, 6.3.5.4: the conditions %j let %j start and join", (conditions, expected) => {
  const rules = rule("a", conditions, START_AND_JOIN) + rule("b", onlyA, "<join-handling>false</join-handling>");
  const { members } = group(groupDocument(ID, everyone, { rules }));
  for (const right of ["mayInitiate", "mayJoin"]) {
    expect(members.filter((member) => member[right]).map(({ id }) => id)).toEqual(expected);
  }
});

test.each([
  ["", { mayInitiate: false, mayJoin: true }],
  [
    '<oxe:supported-services><oxe:service enabler="x"/></oxe:supported-services>',
    { mayInitiate: false, mayJoin: false },
  ],
])("6.3.5.3, 6.3.5.4: without MCPTT speech (%j)", (services, rights) => {
  expect(group(groupDocument(ID, { [A]: "" }, { services })).members).toMatchObject([rights]);
});

test("a permission is the group's when all have it, and otherwise the member's", () => {
  const rules =
    rule("a", "", gi("allow-MCPTT-emergency-alert", true) + on("allow-conference-state", true)) +
    rule("b", onlyA, gi("allow-MCPTT-emergency-call", true) + gi("allow-imminent-peril-call", false));
  const { allow, members } = group(groupDocument(ID, everyone, { rules }));
  expect(allow).toEqual(["MCPTT-emergency-alert", "conference-state"]);
  expect(members.map(({ alsoAllowed }) => alsoAllowed?.names)).toEqual([
    ["MCPTT-emergency-call"],
    undefined,
    undefined,
  ]);
});

test.each([
  [withSettings(on("hang-timer", "30")), "<on-network-hang-timer> is not a duration"],
  [withSettings(on("max-participant-count", "-1")), "not a whole number"],
  [withSettings(on("invite-members", "yes")), "neither true nor false"],
  [withSettings(on("temporary")), "1 to 64 constituents"],
  [withSettings("").replace("<list>", '<list><external anchor="x"/>'), "<external>"],
  [groupDocument(ID, { nobody: "" }), "<entry> is not a valid URI"],
  [groupDocument(ID, {}, { rules: rule("a", "", "").repeat(257) }), "over 256"],
  [groupDocument(ID, {}, { rules: rule("a", "", START_AND_JOIN.repeat(513)) }), "over 1024 actions"],
  [groupDocument(ID, { [`sip:${"a".repeat(256)}@one.test`]: "" }), "over 256 characters"],
  [PROFILE, "must have the root <group>"],
])("a wrong group document is refused with its cause (%#)", (xml, cause) => {
  expect(() => group(xml)).toThrow(cause);
});

test("TS 24.484: a profile", () => {
  expect(profile(PROFILE)).toMatchObject({
    ...{ id: A, publicId: A, disabled: true, maxAffiliations: 64, maxGroupCalls: 3, maxClients: 2 },
    ...{ allow: ["private-call", "request-first-to-answer-call"], privateCallList: [B] },
  });
});

test("MCOP's profile", (context) => {
  expect(profile(readFileSync(needShared(context, "reference/mcop/user-profile.xml"), "utf8"))).toMatchObject({
    ...{ id: "sip:police_chief@organization.org", disabled: false, maxAffiliations: 200, allow: [] },
    implicitAffiliations: ["sip:police_heads@organization.org"],
  });
});

test("any list of members is read back, whatever its prefix and its names' age", () => {
  const member = fc.record({ priority: fc.nat(255), required: fc.boolean(), receiveOnly: fc.boolean() });
  const spelling = fc.constantFrom("gi:on-network-", "gi:");
  fc.assert(
    fc.property(fc.array(member), spelling, fc.constantFrom("gi", "ns7"), (listed, lead, prefix) => {
      const members = listed.map((one, n) => ({ ...one, id: `sip:u${n}@one.test` }));
      const entries = members.map(({ id, priority, required, receiveOnly }) => [
        id,
        gi("user-priority", ` ${priority}\n`) +
          (required ? `<${lead}required/>` : "") +
          (receiveOnly ? `<${lead}recvonly/>` : ""),
      ]);
      const xml = groupDocument(ID, Object.fromEntries(entries)).replace(/\bgi(?=[:=])/g, prefix);
      expect(group(xml).members).toMatchObject(members);
    }),
    { seed: 24481 },
  );
});

const DIFF = '<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff"><document sel="a" new-etag="7"/> </xcap-diff>';
test.each([
  ["group document", group, FULL],
  ["profile", profile, PROFILE],
  ["xcap-diff", (xml) => readNewEtag(textPart(documentTypes.xcapDiff, xml)), DIFF],
])("a %s with any value replaced is read, or refused with a cause", (_, read, xml) => {
  const values = [...xml.matchAll(/(?<=>)[^<]+(?=<)|(?<==")[^"]*/g)];
  fc.assert(
    fc.property(fc.constantFrom(...values), fc.oneof(fc.string(), fc.bigInt().map(String)), (value, text) => {
      try {
        const result = read(xml.slice(0, value.index) + text + xml.slice(value.index + value[0].length));
        const numbers = Object.values(result ?? {}).filter((one) => typeof one === "number");
        expect(numbers.filter((one) => !Number.isInteger(one) || one < 0 || one >= 2 ** 31)).toEqual([]);
      } catch (error) {
        if (!(error instanceof SipError)) throw error;
      }
    }),
    { seed: 24484, numRuns: 200 },
  );
});
