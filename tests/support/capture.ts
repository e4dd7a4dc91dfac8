import { execFile, spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { type TestContext, vi } from "vitest";
import { findTool, needShared, needTool } from "./needs.ts";

/** The UDP ports to capture, by what they carry. Each must be the test's own, or its cluster's. */
export interface CapturePorts {
  sip: number[];
  /** tshark must learn from the SDP that these carry RTP, and which codec. */
  audio?: number[];
  floor?: number[];
  /** An address at one end of all of it. Without this, a port of that number on any address is captured. */
  host?: string;
}

/** tshark's PI_WARN. Below it are notes and chat. */
const WARNING = 0x600000;
const ALWAYS = ["udp.srcport", "udp.dstport", "udp.payload", "frame.protocols"];
const EXPERT = ["_ws.expert.severity", "_ws.expert.message"];

function readPacket(layers: Record<string, string[]>) {
  const all = (field: string) => layers[field] ?? [];
  const [severities, messages] = EXPERT.map(all);
  return {
    from: Number(all("udp.srcport")[0]),
    to: Number(all("udp.dstport")[0]),
    payload: Buffer.from(all("udp.payload")[0] ?? "", "hex"),
    /** The dissectors that read it, from UDP inwards. */
    protocols: all("frame.protocols")[0].split(":udp:")[1]?.split(":") ?? [],
    /** Expert warnings and errors. A malformed packet is one of those. */
    complaints: messages.filter((_, index) => Number(severities[index]) >= WARNING),
    all,
    get: (field: string): string | undefined => all(field)[0],
  };
}
export type Packet = ReturnType<typeof readPacket>;

/** The pcapng bytes of what passes `filter` on loopback during `action`; undefined where capturing is not permitted. */
async function record(dumpcap: string, filter: string, marker: Socket, action: () => Promise<unknown>) {
  const child = spawn(dumpcap, [
    "-q",
    "-p",
    "-i",
    process.platform === "linux" ? "lo" : "lo0",
    "-f",
    filter,
    "-w",
    "-",
  ]);
  const [closed, errors] = [once(child, "close"), text(child.stderr)];
  const chunks: Buffer[] = [];
  child.stdout.on("data", (chunk) => chunks.push(chunk));

  /** Once a datagram of ours has come out of dumpcap, so has everything that was sent before it. */
  async function flush() {
    const mark = randomUUID();
    const seen = () => {
      marker.send(mark, marker.address().port, "127.0.0.1");
      return child.exitCode !== null || Buffer.concat(chunks).includes(mark);
    };
    await vi.waitUntil(seen, { interval: 50, timeout: 20_000 });
  }

  try {
    await flush();
    await action();
    await flush();
  } finally {
    child.kill();
    await closed;
  }
  if (/permi/i.test(await errors) && chunks.length === 0) return undefined;
  if (child.exitCode !== 0) throw new Error(`dumpcap failed: ${await errors}`);
  return Buffer.concat(chunks);
}

/** Runs `action`, and captures its traffic where that is possible. Only `decode` skips a test where it is not. */
export async function capture({ sip, audio = [], floor = [], host }: CapturePorts, action: () => Promise<unknown>) {
  const dumpcap = findTool("dumpcap");
  const marker = createSocket("udp4").bind(0, "127.0.0.1");
  await once(marker, "listening");
  const { port } = marker.address();
  const ports = [...sip, ...audio, ...floor].map((one) => `udp port ${one}`).join(" or ");
  const filter = `udp port ${port} or (${host ? `host ${host} and ` : ""}(${ports}))`;
  const recording = dumpcap ? record(dumpcap, filter, marker, action) : action().then(() => undefined);
  const recorded = await recording.finally(() => marker.close());

  return {
    /** Each packet as tshark reads it, with the values of `fields`. */
    async decode(context: TestContext, fields: string[] = []): Promise<Packet[]> {
      const tshark = needTool(context, "tshark");
      context.skip(!recorded, dumpcap ? "capturing on loopback is not permitted" : "dumpcap is not installed");
      const folder = mkdtempSync(join(tmpdir(), "mcptt-capture-"));
      context.onTestFinished(() => rmSync(folder, { recursive: true }));
      const file = join(folder, "capture.pcapng");
      writeFileSync(file, recorded);
      const args = [
        ...["-n", "-r", file, "-Y", `udp.port != ${port}`, "-T", "json"],
        ...sip.flatMap((one) => ["-d", `udp.port==${one},sip`]),
        ...floor.flatMap((one) => ["-d", `udp.port==${one},rtcp`]),
        ...[...ALWAYS, ...EXPERT, ...fields].flatMap((field) => ["-e", field]),
      ];
      const { stdout } = await promisify(execFile)(tshark, args, { maxBuffer: 2 ** 28 });
      return JSON.parse(stdout).map(({ _source }) => readPacket(_source.layers));
    },
  };
}

/** The mcptt-info documents in a SIP message, cut out without our own parser. */
export const infoBodiesOf = (message: Buffer | string) =>
  [...String(message).matchAll(/mcptt-info\+xml\r\n(?:.+\r\n)*\r\n([\s\S]*?)(?:\r\n--|$)/g)].map(([, body]) => body);

/** A function that gives xmllint's complaints about a document: none when it is valid against the 3GPP schemas. */
export function needSchemas(context: TestContext) {
  const [cwd, xmllint] = [needShared(context, "reference/xsd"), needTool(context, "xmllint")];
  const args = ["--nonet", "--noout", "--nowarning", "--schema", "all.xsd", "-"];
  return (input: string) => {
    const { status, stderr } = spawnSync(xmllint, args, { cwd, env: { XML_CATALOG_FILES: "catalog.xml" }, input });
    return status === 0 ? [] : [String(stderr)];
  };
}
