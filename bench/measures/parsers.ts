import { mediaTypes, readFloorMessages, readInfo, readMedia, readPresence, writeFloorMessage } from "@mcptt/mcptt";
import { parseMessage, SipError, type SipMessage } from "@mcptt/sip";
import { type Measure, range } from "../measure.ts";

const GROWTH = 8;

const message = (headers: string, type = "text/plain", body = ""): Buffer =>
  Buffer.from(
    "INVITE sip:b@h SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\nFrom: <sip:a@h>;tag=1\r\nTo: <sip:b@h>\r\n" +
      `Call-ID: 1\r\nCSeq: 1 INVITE\r\n${headers}Content-Type: ${type}\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
  );

type Case = (size: number) => () => unknown;

function sip(write: (size: number) => Buffer, read: (parsed: SipMessage) => unknown = () => {}): Case {
  return (size) => {
    const bytes = write(size);
    return () => read(parseMessage(bytes));
  };
}

const inHeader = (name: string, unit: string): Case =>
  sip((size) => message(`${name}: a${unit.repeat((7000 * size) / unit.length)}a\r\n`));
const info = (content: string): Buffer => message("", mediaTypes.info, `<mcpttinfo>${content}</mcpttinfo>`);
const sdp = (lines: string): Buffer =>
  message("", mediaTypes.sdp, `v=0\r\nc=IN IP4 127.0.0.1\r\nm=audio 4 RTP/AVP 96\r\n${lines}`);
const tuple = '<tuple id="a"><status/></tuple>';

/** At `GROWTH` each is near the limit on its size. */
const CASES: Record<string, Case> = {
  "SIP, many headers": sip((size) => message("Subject: a\r\n".repeat(30 * size))),
  "SIP, white space": inHeader("Subject", " "),
  "SIP, folded lines": inHeader("Subject", "\r\n "),
  "SIP, open quotes and brackets": inHeader("Contact", '"<\\'),
  "SIP, parameters": inHeader("Via", ";a"),
  "MIME, near misses of the boundary": sip((size) =>
    message("", "multipart/mixed;boundary=edge", `--edge\r\n\r\n${"\r\n--edg".repeat(1000 * size)}\r\n--edge--`),
  ),
  "SDP, many lines": sip((size) => sdp("a=rtpmap:96 AMR-WB/16000\r\n".repeat(75 * size)), readMedia),
  "SDP, a long line": sip((size) => sdp(`a=fmtp:96 ${"= ".repeat(125 * size)}\r\n`), readMedia),
  "XML, a long list": sip(
    (size) => message("", mediaTypes.presence, `<presence entity="sip:a@h">${tuple.repeat(240 * size)}</presence>`),
    readPresence,
  ),
  "XML, entities": sip((size) => info("&amp;".repeat(1500 * size)), readInfo),
  "XML, text between comments": sip((size) => info("a<!---->".repeat(900 * size)), readInfo),
  "Floor control, many messages": (size) => {
    const datagram = Buffer.concat(range(20 * size).map(() => writeFloorMessage({ type: "request", ssrc: 1 })));
    return () => readFloorMessages(datagram);
  },
};

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The best of several batches, since noise only ever adds. */
function timeOf(parse: () => unknown): number {
  const batches = range(6).map(() => {
    const began = cpuMs();
    let count = 0;
    for (; cpuMs() - began < 10; count++) {
      try {
        parse();
      } catch (error) {
        if (!(error instanceof SipError)) throw error;
      }
    }
    return (cpuMs() - began) / count;
  });
  return Math.min(...batches);
}

export const parsers: Measure = {
  name: "parsers",
  title: "Parsers on awkward input",
  method: `The CPU time to read or refuse an input near its size limit, against one ${GROWTH} times smaller. Linear is
    ${GROWTH} or less, and quadratic would be ${GROWTH ** 2}.`,
  async run(run) {
    let slowest = 0;
    for (const [what, build] of Object.entries(CASES)) {
      timeOf(build(GROWTH / 2));
      const large = timeOf(build(GROWTH));
      slowest = Math.max(slowest, large);
      run.report(what, large / timeOf(build(1)), "times");
    }
    run.report("The slowest input", slowest, "ms");
  },
};
