import fc from "fast-check";
import { dump } from "js-yaml";
import { describe, expect, test } from "vitest";
import { FleetError, parseFleet } from "../src/fleet-file/index.ts";

const parse = (text: string | Uint8Array) => parseFleet(Buffer.from(text), "fleet.yaml");

function refusal(text: string | Uint8Array) {
  try {
    parse(text);
  } catch (error) {
    if (error instanceof FleetError) return error.message.split("\n");
    throw error;
  }
  throw new Error("the fleet was accepted");
}

const sample = `domain: mcptt.test
users:
  - id: sip:engine-1@mcptt.test # a comment
    name: Löschzug 🚒
    publicId: sip:radio-17@mcptt.test
    password: 007
    allow: [private-call-participation, private-call]
  - id: sip:dispatch@mcptt.test
groups:
  - id: sip:fire@mcptt.test
    kind: prearranged
    hangTime: 1.5
    members:
      - sip:engine-1@mcptt.test
      - { id: sip:dispatch@mcptt.test, priority: 7, required: true, mayInitiate: no }
      - sip:liaison@partner.test
aliases:
  - { id: sip:duty@mcptt.test, users: [sip:dispatch@mcptt.test], maxActive: 2 }
`;

const withUser = (fields: string) => `domain: a.test\nusers:\n  - id: sip:u@a.test\n    ${fields}\n`;

describe("a valid file", () => {
  test("gets its defaults", () => {
    const { users, groups, aliases } = parse(sample);
    expect(users[1]).toEqual({
      name: "",
      password: undefined,
      profile: {
        id: "sip:dispatch@mcptt.test",
        publicId: "sip:dispatch@mcptt.test",
        maxAffiliations: 64,
        maxGroupCalls: 16,
        maxClients: 8,
        disabled: false,
        barredFromGroupCalls: false,
        allow: [],
        privateCallList: [],
        implicitAffiliations: [],
      },
    });
    const member = {
      priority: 1,
      affiliationRequired: false,
      multiTalker: true,
      required: false,
      receiveOnly: false,
      mayInitiate: true,
      mayJoin: true,
    };
    expect(groups[0]?.document).toEqual({
      id: "sip:fire@mcptt.test",
      inviteMembers: true,
      requiredTimeoutMs: 10_000,
      constituents: [],
      regroupedInto: "",
      emergencyTimeLimitMs: 3_600_000,
      abandonWithoutRequired: false,
      minToStart: 1,
      minAffiliated: 0,
      unconfirmed: false,
      audioCutIn: false,
      dualFloor: false,
      maxTalkers: 1,
      disabled: false,
      maxParticipants: 0,
      hangTimeMs: 1500,
      maxTalkTimeMs: 30_000,
      maxDurationMs: 0,
      allow: [],
      members: [
        { ...member, id: "sip:engine-1@mcptt.test" },
        { ...member, id: "sip:dispatch@mcptt.test", priority: 7, required: true, mayInitiate: false },
        { ...member, id: "sip:liaison@partner.test" },
      ],
    });
    expect(aliases).toEqual([
      { id: "sip:duty@mcptt.test", users: ["sip:dispatch@mcptt.test"], maxActive: 2, allowTakeover: false },
    ]);
  });

  test.each(["007", "1e3", "0x1F", "1.10", "true", "no", "2024-01-02", "12345678901234567890"])(
    "keeps the password %s as written",
    (password) => expect(parse(withUser(`password: ${password}`)).users[0]?.password).toBe(password),
  );

  const utf32 = (text: string) => Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0) ?? 0).buffer);
  test.each([
    ["UTF-8 with a mark", `\uFEFF${sample}`],
    ["CRLF", sample.replaceAll("\n", "\r\n")],
    ["CR", sample.replaceAll("\n", "\r")],
    ["UTF-16LE", Buffer.from(`\uFEFF${sample}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\uFEFF${sample}`, "utf16le").swap16()],
    ["UTF-16LE without a mark", Buffer.from(sample, "utf16le")],
    ["UTF-32LE", utf32(`\uFEFF${sample}`)],
    ["UTF-32BE", utf32(`\uFEFF${sample}`).swap32()],
    ["document markers", `---\n${sample}---\n`],
    ["URIs in another spelling", sample.replaceAll("sip:engine-1@mcptt.test", "SIP:%65ngine-1@MCPTT.test")],
    ["keys without values", `${sample}identities:\n`],
  ])("reads the same in %s", (_, text) => expect(parse(text)).toEqual(parse(sample)));

  test("may share settings through anchors", () => {
    const text = "domain: a.test\nusers:\n  - &u { id: sip:a@a.test, maxClients: 2 }\n  - { <<: *u, id: sip:b@a.test }";
    expect(parse(text).users[1]?.profile).toMatchObject({ id: "sip:b@a.test", maxClients: 2 });
  });

  test("keeps any password, as JSON and as YAML", () => {
    const property = fc.property(fc.string({ unit: "binary", minLength: 1, maxLength: 40 }), (password) => {
      const fleet = { domain: "a.test", users: [{ id: "sip:u@a.test", password }] };
      for (const text of [JSON.stringify(fleet, null, "\t"), dump(fleet)]) {
        expect(parse(text).users[0]?.password).toBe(password);
      }
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("a wrong file", () => {
  test("has every mistake listed with its line", () => {
    expect(
      refusal(`domain: a.test
users:
  - id: sip:one@a.test
    pasword: x
    allow:
      - private-cal
  - id: SIP:one@A.TEST
  - id: two@a.test
  - { id: sip:three@a.test, publicId: sip:radio@a.test, password: x }
  - { id: sip:four@a.test, publicId: sip:radio@b.test, password: x }
  - { id: sip:five@a.test, publicId: sip:radio@a.test }
  - id: sip:controlling@a.test
groups:
  - id: sip:g@a.test
    members:
      - sip:onne@a.test
      - { id: sip:three@a.test, priority: 256 }
      - sip:four@a.test
      - sip:four@a.test
grups: []
`),
    ).toEqual([
      'fleet.yaml:4: users[0]: unknown key "pasword"; did you mean "password"?',
      'fleet.yaml:6: users[0].allow[0]: "private-cal" is not a user permission; did you mean "private-call"?',
      'fleet.yaml:7: users[1].id: "sip:one@a.test" is already the id of a user',
      expect.stringMatching(/^fleet.yaml:8: users\[2\].id: "two@a.test" is not a SIP URI/),
      'fleet.yaml:10: users[4].publicId: the user name "radio" already belongs to sip:three@a.test',
      'fleet.yaml:11: users[5].publicId: "sip:radio@a.test" is already the publicId of sip:three@a.test',
      'fleet.yaml:12: users[6].id: "sip:controlling@a.test" is already the id of the controlling identity',
      "fleet.yaml:14: groups[0].kind: is required (prearranged or chat)",
      'fleet.yaml:16: groups[0].members[0].id: "sip:onne@a.test" is not a user in this file; did you mean "sip:one@a.test"?',
      'fleet.yaml:17: groups[0].members[1].priority: "256" is not a whole number from 0 to 255',
      'fleet.yaml:19: groups[0].members[3]: "sip:four@a.test" is listed twice',
      'fleet.yaml:20: unknown key "grups"; did you mean "groups"?',
    ]);
  });

  test.each([
    ["", ":1: the file is empty"],
    ["users: []", ":1: domain: is required"],
    ["- a", ":1: must be a mapping"],
    ["domain: a.test\ndomain: b.test", ":2: not valid YAML or JSON: duplicated mapping key"],
    ["domain:\u00A0a.test\nusers: []", "no-break space"],
    ["```yaml\ndomain: a.test\n```", ":1: not valid YAML or JSON: remove the ``` lines"],
    ['// ours\n{\n"domain": "a.test"\n}', "a comment begins with #"],
    ["domain: a.test\n---\nusers: []", "several documents"],
    ['{\n"domain": "a.test",\n"users": [{\n"id": 5}]}', ':4: users[0].id: "5" is not a SIP URI'],
    ["domain: a.test\n__proto__: {}", ':2: unknown key "__proto__"'],
    [withUser("password: #secret"), ":4: users[0].password: must be text; put it in quotes"],
    [withUser("publicId: sip:a.test"), ':4: users[0].publicId: "sip:a.test" has no user part'],
    [withUser("maxClients: 1.5"), ':4: users[0].maxClients: "1.5" is not a whole number'],
    [withUser('name: "a\\nb"'), ":4: users[0].name: must hold no control characters"],
    [withUser("implicitAffiliations: [sip:g@a.test]"), "is not a group in this file"],
    [Buffer.from(withUser("password: pä"), "latin1"), ":4: this line is not UTF-8"],
    [`domain: ${"[".repeat(100_000)}`, ":1: not valid YAML or JSON"],
    ["domain: a.test\npartners:\n  - domain: b.test\n    addresses: [b.test]", ":4: partners[0].addresses[0]:"],
    ["domain: a.test\npartners:\n  - domain: b.test\n    nextHop: b.test", ":4: partners[0].nextHop:"],
    ["domain: a.test\npartners:\n  - domain: a.test", "is already the id of the controlling identity"],
    ["domain: a.test\nusers: &a [*a]", "16 levels"],
  ])("case %# names its cause", (text, reason) => expect(refusal(text)).toEqual([expect.stringContaining(reason)]));

  test.each(["*hunter2", "!hunter2 x"])("does not echo the password %s", (password) => {
    expect(refusal(withUser(`password: ${password}`))).toEqual([
      "fleet.yaml:4: not valid YAML or JSON: put the password in quotes",
    ]);
  });

  test("cannot grow through aliases", () => {
    const levels = Array.from({ length: 9 }, (_, n) => `l${n + 1}: &l${n + 1} [${`*l${n},`.repeat(10)}]`);
    expect(refusal(`l0: &l0 x\n${levels.join("\n")}`)).toEqual([expect.stringContaining("over 10000000 values")]);
  });

  test("lists a hundred mistakes and counts the rest", () => {
    const lines = refusal(`domain: a.test\nusers:\n${"  - id: x\n".repeat(250)}`);
    expect([lines.length, lines.at(-1)]).toEqual([101, "fleet.yaml: and 150 more"]);
  });

  test("is refused with lines, whatever the damage", () => {
    const scrap = fc.oneof(
      fc.string(),
      fc.constantFrom("\n", ": ", "- ", "[", "{", "&a ", "*a", "\0", "%", "null", "\t"),
    );
    const property = fc.property(fc.nat(sample.length), fc.nat(20), scrap, (at, cut, inserted) => {
      try {
        parse(sample.slice(0, at) + inserted + sample.slice(at + cut));
      } catch (error) {
        if (!(error instanceof FleetError)) throw error;
        expect(error.problems.every(({ line = 0 }) => line >= 1 && line <= 21)).toBe(true);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
