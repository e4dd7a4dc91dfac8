import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { needShared, needTool } from "../../../tests/support/needs.ts";
import {
  filterPart,
  infoPart,
  mediaTypes,
  type Presence,
  presencePart,
  readFilter,
  readInfo,
  readPresence,
  readSettings,
  settingsPart,
} from "../src/index.ts";
import { refusal, textOf, withBody, withParts } from "./messages.ts";

const everything = {
  accessToken: "a.b.c",
  sessionType: "prearranged",
  requestUri: "sip:fire@x",
  callingUserId: "sip:ann&co@x",
  calledPartyId: "sip:bob@x",
  callingGroupId: "sip:police@x",
  required: true,
  emergency: false,
  alert: true,
  imminentPeril: false,
  broadcast: true,
  organisation: "Fire <&> Rescue",
  originatedBy: "sip:cy@x",
  clientId: "urn:uuid:1",
  alertReceived: true,
  multipleDevices: true,
  requestType: "functional-alias-status-determination",
  releaseReason: "not selected for call",
};
const presence: Presence = {
  entity: "sip:ann@x",
  pId: "7",
  tuples: [
    { id: "urn:uuid:C", affiliations: [{ group: "sip:g@x", status: "affiliated", expires: 4_294_967_295_000 }] },
    { id: "sip:Ann@X", affiliations: [{ client: "urn:uuid:C" }] },
    { id: "urn:uuid:D", affiliations: [] },
  ],
};

describe("F.1 mcptt-info", () => {
  const read = (params: string) =>
    readInfo(withBody(mediaTypes.info, `<mcpttinfo><mcptt-Params>${params}</mcptt-Params></mcpttinfo>`));

  test("any choice of fields is read back", () => {
    const property = fc.property(fc.subarray(Object.entries(everything)), (fields) => {
      const info = Object.fromEntries(fields);
      expect(readInfo(withParts(infoPart(info)))).toEqual(info);
    });
    fc.assert(property, { seed: 1 });
  });

  test("what is written is valid against the schema", (context) => {
    const [cwd, xmllint] = [needShared(context, "reference/xsd"), needTool(context, "xmllint")];
    const env = { XML_CATALOG_FILES: "catalog.xml" };
    const check = (input: string) =>
      spawnSync(xmllint, ["--nonet", "--noout", "--schema", "all.xsd", "-"], { cwd, env, input }).status;
    expect(check(textOf(infoPart(everything)))).toBe(0);
    expect(check(textOf(infoPart({ clientId: "", alert: false })))).toBe(0);
    expect(check(textOf(infoPart({ releaseReason: "bored" })))).not.toBe(0);
  });

  test("elements are found by namespace, under any prefix", () => {
    const body = `<p:mcpttinfo xmlns:p="urn:3gpp:ns:mcpttInfo:1.0" xmlns="urn:other"><p:mcptt-Params>
      <session-type>private</session-type><p:session-type>chat</p:session-type></p:mcptt-Params></p:mcpttinfo>`;
    expect(readInfo(withBody(mediaTypes.info, body))).toEqual({ sessionType: "chat" });
  });

  test("values may be bare, repeated, empty and in any order", () => {
    const params = `<alert-ind>0</alert-ind><mcptt-client-id><mcpttString/></mcptt-client-id>
      <mcptt-request-uri> SIP:%66ire@X </mcptt-request-uri><alert-ind><mcpttBoolean>false</mcpttBoolean></alert-ind>`;
    expect(read(params)).toEqual({ alert: false, requestUri: "sip:fire@x" });
  });

  test.each([
    ["<alert-ind>yes</alert-ind>", "400 <alert-ind> is neither true nor false"],
    ["<alert-ind>1</alert-ind><alert-ind>0</alert-ind>", "400 <alert-ind> is given twice with different values"],
    ["<mcptt-request-uri>fire</mcptt-request-uri>", "400 <mcptt-request-uri> is not a valid URI"],
  ])("%s is refused", (params, expected) => {
    expect(refusal(() => read(params))).toBe(expected);
  });

  test("encrypted content gets 403 with warning 140", () => {
    const headers = { warning: '399 mcptt.test "140 unable to decrypt XML content"' };
    expect(() => read('<mcptt-request-uri type="Encrypted"/>')).toThrow(
      expect.objectContaining({ status: 403, headers }),
    );
  });

  test("another root is refused, and no body is no info", () => {
    expect(refusal(() => readInfo(withBody(mediaTypes.info, '<mcpttinfo xmlns="urn:other"/>')))).toMatch(/^400 .*root/);
    expect(readInfo(withParts())).toBeUndefined();
  });
});

describe("7.4 poc-settings", () => {
  test("settings are read back", () => {
    const part = settingsPart([{ clientId: "urn:uuid:C", answerMode: "manual", profileIndex: 0 }]);
    expect(readSettings(withParts(part))).toEqual({ answerMode: "manual", profileIndex: 0 });
  });

  test("an unknown answer mode is refused", () => {
    const body = textOf(settingsPart([{ clientId: "c", answerMode: "manual" }])).replace("manual", "never");
    expect(refusal(() => readSettings(withBody(mediaTypes.settings, body)))).toMatch(/^400 <answer-mode>/);
  });
});

describe("9.3.1 affiliation information", () => {
  const read = (attributes: string) => {
    const body = `<presence entity="sip:ann@X" xmlns="urn:ietf:params:xml:ns:pidf"><tuple id="c"><status>
      <affiliation xmlns="urn:3gpp:ns:mcpttPresInfo:1.0" ${attributes}/></status></tuple></presence>`;
    return readPresence(withBody(mediaTypes.presence, body))?.tuples[0]?.affiliations;
  };

  test("both forms are read back", () => {
    expect(readPresence(withParts(presencePart(presence)))).toEqual(presence);
  });

  test.each(["2030-01-01T00:00:00Z", "2030-01-01T00:00:00", "2030-01-01T01:30:00.000+01:30"])("expires %s", (time) => {
    expect(read(`group="sip:g@X" status="de-affiliating" expires="${time}"`)).toEqual([
      { group: "sip:g@x", status: "deaffiliating", expires: Date.UTC(2030, 0) },
    ]);
  });

  test.each(["", 'group="g"', 'client="c" status="in"', 'client="c" expires="soon"'])(
    "'%s' is refused",
    (attributes) => {
      expect(refusal(() => read(attributes))).toMatch(/^400 .*<affiliation>/);
    },
  );
});

describe("9.3.2 filters", () => {
  const read = (...paths: string[]) => {
    const includes = paths.map((path) => `<include>${path}</include>`).join("");
    return readFilter(
      withBody(mediaTypes.filter, `<filter-set><filter><what>${includes}</what></filter></filter-set>`),
    );
  };

  test.each([{ tupleId: "sip:o'neil@x" }, { tupleId: 'a"b' }, { entity: "sip:g@x" }])("%j is read back", (filter) => {
    expect(readFilter(withParts(filterPart(filter)))).toEqual(filter);
  });

  test("any prefix, quotes and spacing will do", () => {
    expect(read("/p:presence/p:tuple[ @id = 'urn:uuid:C' ]")).toEqual({ tupleId: "urn:uuid:C" });
  });

  test("a selection that cannot be honoured is refused", () => {
    expect(refusal(() => read("//note"))).toMatch(/^400 <include>/);
    expect(refusal(() => read("presence/tuple[@id='a']", "presence/tuple[@id='b']"))).toMatch(/^400 .*more than one/);
  });
});

test.each([
  [readInfo, infoPart(everything)],
  [readSettings, settingsPart([{ clientId: "c", answerMode: "manual", profileIndex: 1 }])],
  [readPresence, presencePart(presence)],
  [readFilter, filterPart({ tupleId: "c", entity: "sip:g@x" })],
])("a damaged body is read or refused, and throws nothing else (%#)", (read, part) => {
  const property = fc.property(
    fc.nat(part.content.length),
    fc.nat(9),
    fc.uint8Array({ maxLength: 4 }),
    (at, cut, junk) => {
      const content = Buffer.concat([part.content.subarray(0, at), junk, part.content.subarray(at + cut)]);
      expect(refusal(() => read(withParts({ ...part, content })))).toMatch(/^(accepted|400 |415 )/);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
