import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  createRequest,
  createResponse,
  headerList,
  parseMessage,
  SipError,
  serialiseMessage,
  textPart,
} from "../src/index.ts";
import { parseFrame } from "../src/wire/parse.ts";
import { StreamFramer } from "../src/wire/stream-framer.ts";

const HEAD =
  "MESSAGE sip:b@x.test SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\nFrom: <sip:a@x.test>;tag=f\r\n" +
  "To: <sip:b@x.test>\r\nCall-ID: c\r\nCSeq: 1 MESSAGE\r\n";
const text = (fields = "", body = "") => `${HEAD}${fields}\r\n${body}`;
const parse = (source) => parseMessage(Buffer.from(source));
const multipart = (body, boundary = "b") => text(`Content-Type: multipart/mixed;boundary=${boundary}\r\n`, body);
const request = (content) => ({
  ...createRequest({ method: "MESSAGE", uri: "sip:b@x.test", callId: "c", fromUri: "sip:a@x", fromTag: "f" }, content),
  via: ["SIP/2.0/UDP h;branch=z9hG4bK1"],
});
const nested = (depth) =>
  depth === 0
    ? "Content-Type: a/b\r\n\r\nx"
    : `Content-Type: multipart/mixed;boundary=n${depth}\r\n\r\n--n${depth}\r\n${nested(depth - 1)}\r\n--n${depth}--`;

describe("reading", () => {
  test("7.3: compact names, lists, and a header named like a property of Object", () => {
    const message = parse(text('a: *;x="1,2", *;y\r\no: presence\r\nm: sip:a@b,sip:c@d\r\nconstructor: z\r\n'));
    expect(message.headers.map(({ name, value }) => `${name} ${value}`)).toEqual([
      'accept-contact *;x="1,2"',
      "accept-contact *;y",
      "event presence",
      "contact sip:a@b",
      "contact sip:c@d",
      "constructor z",
    ]);
  });

  const [one, two] = ["Content-Type: a/b\r\n\r\noné", "Content-Type: c/d\r\n\r\n--bx"];
  const plain = `--b\r\n${one}\r\n--b\r\n${two}\r\n--b--\r\n`;
  test.each([
    ["plainly", multipart(plain)],
    ["with a quoted boundary", multipart(plain, ' "b"')],
    ["with preamble, padding and epilogue", multipart(`hi\r\n${plain.replace("--b\r", "--b \t\r")}bye`)],
    ["with LF line ends", multipart(plain).replaceAll("\r\n", "\n")],
    ["in another case", multipart(plain.replace("Content-Type: a/b", "content-TYPE:A / B"))],
    ["in base64", multipart(plain.replace("\r\noné", "Content-Transfer-Encoding: BASE64\r\n\r\nb27D\r\nqQ=="))],
    [
      "quoted-printable",
      multipart(plain.replace("\r\noné", "Content-Transfer-Encoding: quoted-printable\r\n\r\no=\r\nn=C3=A9")),
    ],
    [
      "nested",
      multipart(plain.replace(one, `Content-Type: multipart/related;boundary=i\r\n\r\n--i\r\n${one}\r\n--i--`)),
    ],
  ])("RFC 2046: two parts written %s", (_, source) =>
    expect(parse(source).parts).toEqual([textPart("a/b", "oné"), textPart("c/d", "--bx")]),
  );

  test("a body at the limits is read", () => {
    expect(parse(HEAD + nested(4)).parts).toHaveLength(1);
    expect(parse(multipart(`${"--b\r\n\r\nx\r\n".repeat(16)}--b--`)).parts).toHaveLength(16);
  });

  test.each([
    [400, "Missing Call-ID", text().replace("Call-ID: c\r\n", "")],
    [400, "More than one To", text("t: <sip:c@x.test>\r\n")],
    [400, "From: Malformed address", text().replace("<sip:a@x.test>", "<sip:a@x.test")],
    [400, "Via: Malformed protocol", text().replace("SIP/2.0/UDP", "HTTP")],
    [400, "Malformed CSeq", text().replace("CSeq: 1", "CSeq: 4294967296")],
    [400, "CSeq names another method", text().replace("1 MESSAGE", "1 INVITE")],
    [400, "Malformed Call-ID", text().replace("ID: c", "ID: c\0")],
    [400, "Call-ID is longer than 512", text().replace("ID: c", `ID: ${"c".repeat(513)}`)],
    [400, "Malformed header line", text("Subject: a\rb\r\n")],
    [400, "Malformed request line", text().replace("sip:b@", "sip:b @")],
    [400, "Request-URI: Malformed host", text().replace("x.test SIP", "[x] SIP")],
    [400, "Malformed Content-Length", text("l: -1\r\n")],
    [400, "Content-Length is larger", text("l: 5\r\n", "abc")],
    [400, "No empty line", HEAD],
    [400, "Missing Content-Type", text("", "abc")],
    [400, "More than 256 header values", text(`Allow: ${"A,".repeat(300)}\r\n`)],
    [400, "needs a boundary", multipart("x", '""')],
    [400, "lacks its closing boundary", multipart("--b\r\n\r\nx")],
    [400, "More than 16 body parts", multipart(`${"--b\r\n\r\nx\r\n".repeat(17)}--b--`)],
    [400, "nested more than 4 deep", HEAD + nested(5)],
    [414, "Request-URI is longer", text().replace("sip:b", `sip:${"b".repeat(2048)}`)],
    [415, "Content-Encoding", text("e: gzip\r\nc: a/b\r\n", "x")],
    [416, "not sip, sips or tel", text().replace("sip:b@", "mailto:b@")],
    [505, "Only SIP/2.0", text().replace("SIP/2.0\r", "SIP/3.0\r")],
  ])("%i: %s", (status, cause, source) =>
    expect(() => parse(source)).toThrow(expect.objectContaining({ status, message: expect.stringContaining(cause) })),
  );

  test("a damaged message is read or refused, and what is read can be written and read again", () => {
    const source = multipart(plain);
    const damage = fc.tuple(
      fc.nat(source.length),
      fc.nat(3),
      fc.string({ unit: fc.constantFrom(...'\r\n \t:;,<>"\\%=-/@[\0é1') }),
    );
    fc.assert(
      fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (edits) => {
        const damaged = edits.reduce((now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut), source);
        let message: ReturnType<typeof parse>;
        try {
          message = parse(damaged);
        } catch (error) {
          expect(error).toBeInstanceOf(SipError);
          return;
        }
        const { callId, fromTag, fromUri, via } = message;
        expect(parseMessage(serialiseMessage(message))).toMatchObject({ callId, fromTag, fromUri, via });
      }),
      { seed: 1, numRuns: 5000 },
    );
  });

  // Far above the size limit, so that anything quadratic would run for many minutes instead of milliseconds.
  test.each([" ", "a", "<", '"', "\\", ";", ",", "\r\n ", " :", "a "])("a megabyte of %j does not hang", (unit) => {
    const run = unit.repeat(1_000_000 / unit.length);
    for (const place of ["MESSAGE sip", "Via", "/UDP", "UDP h", "From: ", "From: <", "CSeq: 1", "mixed", "a/b"]) {
      try {
        expect(parse(multipart(plain).replace(place, () => `${place}${run}x`)).callId).toBe("c");
      } catch (error) {
        expect(error).toBeInstanceOf(SipError);
      }
    }
  });
});

describe("writing", () => {
  test("names have their usual spelling, and Content-Length counts bytes", () => {
    const headers = { "sip-etag": "e", "www-authenticate": "w", "min-se": 90, allow: ["A", "B"] };
    const response = createResponse(request({}), 423, { toTag: "t", headers, parts: [textPart("a/b", "é")] });
    expect(serialiseMessage(response).toString().split("\r\n")).toEqual([
      "SIP/2.0 423 Interval Too Brief",
      "Via: SIP/2.0/UDP h;branch=z9hG4bK1",
      "From: <sip:a@x>;tag=f",
      "To: <sip:b@x.test>;tag=t",
      "Call-ID: c",
      "CSeq: 1 MESSAGE",
      "SIP-ETag: e",
      "WWW-Authenticate: w",
      "Min-SE: 90",
      "Allow: A, B",
      "Content-Type: a/b",
      "Content-Length: 2",
      "",
      "é",
    ]);
  });

  test("multipart is written as MCOP needs it", () => {
    const xml = {
      ...textPart("a/b+xml", "<a>\r\n\r\n</a>"),
      headers: [{ name: "content-type", value: "a/b+xml;charset=UTF-8" }],
    };
    const written = serialiseMessage(request({ parts: [textPart("application/sdp", "v=0\r\n\r\ns=-\r\n"), xml] }));
    expect(written.toString()).toContain("\r\nContent-Type: multipart/mixed;boundary=mcptt-part\r\n");
    expect(written.toString()).toContain(
      "\r\n\r\n--mcptt-part\r\nContent-Type: application/sdp\r\n\r\nv=0\r\ns=-\r\n" +
        "\r\n--mcptt-part\r\nContent-Type: a/b+xml\r\n\r\n<a>\n\n</a>\r\n--mcptt-part--\r\n",
    );
  });

  test("no text can add a line", () => {
    const evil = "x\r\nEvil: 1\nEvil: 2\rEvil: 3";
    const fields = { uri: evil, callId: evil, fromUri: evil, fromTag: evil, toUri: evil, toTag: evil, via: [evil] };
    const message = {
      ...request({ headers: { subject: evil }, parts: [textPart(evil, "")] }),
      ...fields,
      method: evil,
    };
    for (const each of [message, { ...message, status: 200, reason: evil }]) {
      expect(serialiseMessage(each).toString()).not.toMatch(/[\r\n]Evil/);
    }
    expect(() => serialiseMessage(request({ headers: { [evil]: "1" } }))).toThrow(SipError);
  });

  test("any parts survive, even those that hold the boundary", () => {
    const content = fc.oneof(fc.uint8Array({ minLength: 1 }), fc.constant("\r\n--mcptt-part--\r\n"));
    fc.assert(
      fc.property(fc.array(content, { maxLength: 4 }), (contents) => {
        const parts = contents.map((bytes) => ({ type: "a/b", headers: [], content: Buffer.from(bytes) }));
        expect(parseMessage(serialiseMessage(request({ parts }))).parts).toEqual(parts);
      }),
      { seed: 1 },
    );
  });
});

describe("18.3: a stream", () => {
  test("gives the same messages and pings however it is cut", () => {
    const stream = Buffer.from(
      `${text("l: 4\r\nc: a/b\r\n", "\r\n\r\n")}\r\n\r\n${text("l: 0\r\ns: é\r\n")}\r\n`.repeat(2),
    );
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 }), (sizes) => {
        const framer = new StreamFramer();
        const frames = [];
        for (let at = 0, turn = 0; at < stream.length; at += sizes[turn++ % sizes.length]) {
          frames.push(...framer.push(Buffer.from(stream.subarray(at, at + sizes[turn % sizes.length]))));
        }
        const gist = (message) => message.parts[0]?.content.toString() ?? headerList(message, "subject").join();
        const found = frames.map((frame) => (frame === "ping" ? frame : gist(parseFrame(frame))));
        expect(found).toEqual(["\r\n\r\n", "ping", "é", "\r\n\r\n", "ping", "é"]);
        expect(framer.midMessage).toBe(false);
      }),
      { seed: 1 },
    );
  });

  test.each([
    ["Missing Content-Length", text()],
    ["larger than 65535", `${HEAD}Subject: ${"x".repeat(66_000)}`],
  ])("breaks with: %s", (cause, source) => {
    const framer = new StreamFramer();
    expect(() => parseFrame(framer.push(Buffer.from(source))[0])).toThrow(cause);
    expect(framer.push(Buffer.from(text("l: 0\r\n")))).toEqual([]);
  });
});
