import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { needShared } from "../../../tests/support/needs.ts";
import {
  canonicalUri,
  header,
  headerList,
  parseAddress,
  parseDigest,
  parseMessage,
  parseUri,
  parseVia,
  serialiseMessage,
} from "../src/index.ts";

const read = (context, path) => parseMessage(readFileSync(needShared(context, `reference/${path}`)));
const rfc4475 = (context, name) => read(context, `sip-messages/rfc4475-valid/${name}.dat`);
const rfc5118 = (context, name) => read(context, `sip-messages/rfc5118-valid/${name}.dat`);
const hops = ({ via }) => via.map(parseVia).map(({ transport, host, port }) => `${transport} ${host} ${port ?? "-"}`);
const contacts = (message) => headerList(message, "contact").map((value) => parseAddress(value).uri);

test.for([
  ["wsinv", { cseq: 9, toTag: "1918181833n", fromTag: "98asjd8", fromUri: "sip:jdrosen@example.com" }],
  ["intmeth", { method: "!interesting-Method0123456789_*+`.%indeed'~", fromTag: "_token~1'+`*%!-.", cseq: 139122385 }],
  ["esc01", { uri: "sip:sips%3Auser%40example.com@example.net", parts: [{ type: "application/sdp" }] }],
  ["esc02", { method: "RE%47IST%45R", toUri: "sip:resource@example.com" }],
  ["escnull", { toUri: "sip:null-%00-null@example.com", fromTag: "839923423" }],
  ["lwsdisp", { fromUri: "sip:caller@example.com", fromTag: "323" }],
  ["longreq", { cseq: 3882340, via: { length: 34 } }],
  ["dblreq", { method: "REGISTER", parts: [] }],
  ["semiuri", { uri: "sip:user;par=u%40example.net@example.com" }],
  ["transports", { callId: "transports.kijh4akdnaqjkwendsasfdj" }],
  ["mpart01", { parts: [{ type: "text/plain", content: Buffer.from("Hello") }, { type: "application/octet-stream" }] }],
  ["unreason", { status: 200, method: "INVITE", reason: expect.stringContaining("= 2**3 * 5**2 но сто") }],
  ["noreason", { status: 100, reason: "" }],
])("RFC 4475 %s", ([name, expected], context) => expect(rfc4475(context, name)).toMatchObject(expected));

test("RFC 4475: folded lists, escapes and odd users", (context) => {
  const wsinv = rfc4475(context, "wsinv");
  expect(hops(wsinv)).toEqual(["udp 192.0.2.2 -", "tcp spindle.example.com -", "udp 192.168.255.111 -"]);
  expect(parseVia(wsinv.via[2]).params.get("branch")).toBe("z9hG4bK30239");
  expect(Object.fromEntries(parseAddress(header(wsinv, "contact")).params)).toEqual({
    newparam: "newvalue",
    secondparam: "",
    q: "0.33",
  });
  expect(header(wsinv, "unknownheaderwithunusualvalue")).toBe(";;,,;;,;");
  expect(wsinv.parts[0].content).toHaveLength(150);
  expect(canonicalUri(rfc4475(context, "esc01").toUri)).toBe("sip:user@example.com");
  expect(contacts(rfc4475(context, "esc02"))).toEqual(["sip:alias1@host1.example.com", "sip:alias3@host3.example.com"]);
  expect(parseUri(rfc4475(context, "intmeth").uri).user).toBe("1_unusual.URI~(to-be!sure)&isn't+it$/crazy?,/;;*");
  expect(headerList(rfc4475(context, "semiuri"), "accept")).toHaveLength(6);
  const transports = rfc4475(context, "transports").via.map((via) => parseVia(via).transport);
  expect(transports).toEqual(["udp", "sctp", "tls", "unknown", "tcp"]);
});

test("RFC 5118: IPv6 in URIs and Via", (context) => {
  const target = (name) => parseUri(rfc5118(context, name).uri);
  const received = (name) => parseVia(rfc5118(context, name).via[0]).params.get("received");
  expect(target("ipv6-good")).toMatchObject({ host: "2001:db8::10", port: undefined });
  expect(target("port-ambiguous")).toMatchObject({ host: "2001:db8::10:5070", port: undefined });
  expect(target("port-unambiguous")).toMatchObject({ host: "2001:db8::10", port: 5070 });
  expect(target("ipv6-correct-abnf-2-colons").host).toBe("2001:db8::192.0.2.1");
  expect(received("via-received-param-no-delim")).toBe("2001:db8::9:255");
  expect(received("via-received-param-with-delim")).toBe("[2001:db8::9:255]");
  expect(hops(rfc5118(context, "mult-ip-in-header"))).toEqual([
    "udp 2001:db8::9:1 6050",
    "udp 192.0.2.1 -",
    "tcp 2001:db8::9:255 -",
  ]);
  expect(hops(rfc5118(context, "ipv4-mapped-ipv6"))[0]).toBe("udp ::ffff:192.0.2.10 19823");
  for (const name of ["ipv6-in-sdp", "mult-ip-in-sdp"]) {
    expect(rfc5118(context, name).parts[0].content.toString()).toContain("c=IN IP6 2001:db8::");
  }
});

test("MCOP: a private call's parts, feature tags and credentials", (context) => {
  const invite = read(context, "mcop/private/03-INVITE.sip");
  expect(invite.parts.map((part) => [part.type, header(part, "content-disposition")])).toEqual([
    ["application/sdp", undefined],
    ["application/resource-lists+xml", "recipient-list"],
    ["application/vnd.3gpp.mcptt-info+xml", undefined],
  ]);
  expect(headerList(invite, "accept-contact")).toHaveLength(2);
  const register = read(context, "mcop/regtoken/02-REGISTER.sip");
  expect(parseAddress(header(register, "contact")).params.get("expires")).toBe("1700");
  expect(parseDigest(header(register, "authorization")).get("username")).toBe("alice@organization.org");
});

test("MCOP: each message has the values of its text, and is the same after writing and reading", (context) => {
  const folder = needShared(context, "reference/mcop");
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".sip"));
  expect(files.length).toBeGreaterThan(30);
  const byName = (message) => ({
    ...message,
    headers: message.headers.toSorted((a, b) => a.name.localeCompare(b.name)),
  });
  for (const file of files) {
    const text = readFileSync(join(folder, file), "utf8");
    const message = parseMessage(Buffer.from(text));
    expect(text).toContain(`\r\nCSeq: ${message.cseq} ${message.method}\r\n`);
    expect(text).toContain(`\r\nFrom: <${message.fromUri}>;tag=${message.fromTag}\r\n`);
    expect(text).toContain(`\r\nCall-ID: ${message.callId}\r\n`);
    expect(message.parts).toHaveLength(text.split("Content-Type: application/").length - 1);
    expect(byName(parseMessage(serialiseMessage(message))), file).toEqual(byName(message));
  }
});
