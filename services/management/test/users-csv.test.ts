import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FleetError } from "../src/fleet-file/errors.ts";
import { parseUsersCsv } from "../src/fleet-file/users-csv.ts";

const parse = (text: string | Uint8Array, encoding?: string) =>
  parseUsersCsv(Buffer.from(text), "f", { domain: "a.test", reserved: [] }, encoding);
const usersIn = (text: string | Uint8Array, encoding?: string) => parse(text, encoding).rows.map(({ user }) => user);

const sample = `id,name,password,disabled,maxClients,allow
sip:a@a.test,"Šimon ""€"", Jr; 2",007,true,2,private-call regroup
sip:b@a.test,Zoë,,,,
`;
const semicolons = `id;name;password;disabled;maxClients;allow
sip:a@a.test;"Šimon ""€"", Jr; 2";007;TRUE;2;private-call, regroup
sip:b@a.test;Zoë;;0;;
`;

describe("a spreadsheet's file", () => {
  test("gives each row's user, with defaults for empty cells", () => {
    expect(parse(sample).rows).toMatchObject([
      {
        line: 2,
        user: {
          name: 'Šimon "€", Jr; 2',
          password: "007",
          profile: { id: "sip:a@a.test", disabled: true, maxClients: 2, allow: ["private-call", "regroup"] },
        },
      },
      { line: 3, user: { name: "Zoë", password: undefined, profile: { disabled: false, maxClients: 8 } } },
    ]);
  });

  test.each<[string, string | Uint8Array]>([
    ["semicolons", semicolons],
    ["a sep line", `sep=;\n${semicolons}`],
    ["a byte-order mark and CRLF", `\uFEFF${sample.replaceAll("\n", "\r\n")}`],
    ["UTF-16 with tabs", Buffer.from(`\uFEFF${semicolons.replace(/;(?! )/g, "\t")}`, "utf16le")],
    ["a title row", `"Radios, by ID";;;\nid\n\n${semicolons}`],
    ["empty rows and columns", `${semicolons.replace(/^(?=.)/gm, ";").replaceAll("\n", ";;\n;;;\n")}\n`],
    ["padded cells", semicolons.replace(/;(?! )/g, " ; ")],
    ["headings in words", sample.replace("id,name", "MCPTT ID,Name").replace("maxClients", "max_clients")],
    ["no closing delimiters", sample.replace(",,,,\n", "")],
  ])("reads the same with %s", (_, text) => {
    expect(usersIn(text)).toEqual(usersIn(sample));
  });

  test("may have columns of its own, which are named", () => {
    expect(parse("Date,id,Remarks\n1 May,sip:a@a.test,new")).toMatchObject({
      skipped: ["Date", "Remarks"],
      rows: [{}],
    });
  });

  test("in a code page is read only once that is named", () => {
    const bytes = Buffer.from(sample.replace("Š", "\x8a").replace("€", "\x80"), "latin1");
    expect(() => parse(bytes)).toThrow("f:2: this line is not UTF-8; save the file as UTF-8, or name its encoding");
    expect(usersIn(bytes, "windows-1252")).toEqual(usersIn(sample));
  });

  test("keeps any password", () => {
    const password = fc.string({ unit: "binary", minLength: 1 }).filter((text) => !/[\r\n\0]/.test(text));
    const property = fc.property(password, fc.constantFrom(",", ";", "\t"), (text, delimiter) => {
      const file = `id${delimiter}password\nsip:a@a.test${delimiter}"${text.replaceAll('"', '""')}"\n`;
      expect(usersIn(file)[0]?.password).toBe(text);
    });
    fc.assert(property, {
      seed: 1,
      numRuns: 100,
      examples: [
        [' "a, ', ","],
        [" ", ";"],
      ],
    });
  });
});

describe("a wrong file", () => {
  test("has each bad row reported by its line", () => {
    const rows = ['sip:a@a.test,"regroup\nprivate-call",1', "", "nobody,,", "sip:a@a.test,,", "sip:c@a.test,,1.000"];
    expect(() => parse(`Title\nid,allow,maxClients\n${rows.join("\n")}\nsip:d@a.test,,1,2`)).toThrow(
      /^f:6: id: "nobody" is not a SIP URI.*\nf:7: id: .* already the id of a user\nf:8: maxClients: write "1.000" without the dot\nf:9: cell 4 has no heading.*$/,
    );
  });

  test.each([
    ["", "f:1: there is no header row"],
    ["sip:a@a.test,secret", "f:1: there is no header row"],
    ["id,pasword", 'f:1: unknown column "pasword"; did you mean "password"?'],
    ["id,name,Name", "f:1: the column name stands twice"],
    ["sip:a@a.test\nid\nsip:b@a.test", "f:1: this row stands above the header row"],
    ['id,password\nsip:a@a.test,"secret\nsip:b@a.test,x', "f:2: a quote in this row is not closed"],
    ['id,password\nsip:a@a.test,"secret\nsip:b@a.test,x"', "f:2: password: holds a line end"],
  ])("%j is refused with its cause", (text, cause) => {
    expect(() => parse(text)).toThrow(cause);
  });

  test("is refused at once beyond a limit", () => {
    expect(() => parse(`id${"\n".repeat(500_000)}`)).toThrow("over 500000 lines");
    expect(() => parse(`id\n${",".repeat(100_001)}`)).toThrow("f:2: the line has over 100000 characters");
  });

  test("never crashes the parser, whatever the damage", () => {
    const junk = fc.string({ unit: fc.constantFrom('"', ",", ";", "\n", "\r", "\0", " ", "\t", "x"), maxLength: 4 });
    const property = fc.property(fc.nat(sample.length), fc.nat(5), junk, (at, cut, text) => {
      try {
        parse(sample.slice(0, at) + text + sample.slice(at + cut));
      } catch (error) {
        expect(error).toBeInstanceOf(FleetError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
