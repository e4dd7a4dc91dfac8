import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestContext } from "vitest";
import { needTool } from "../../../tests/support/needs.ts";

/** What tshark makes of datagrams to UDP port 5000: for each, the values of `fields` and then its complaints. */
export function dissectUdp(context: TestContext, datagrams: Buffer[], options: string[], fields: string[]) {
  const [text2pcap, tshark] = [needTool(context, "text2pcap"), needTool(context, "tshark")];
  const folder = mkdtempSync(join(tmpdir(), "mcptt-pcap-"));
  context.onTestFinished(() => rmSync(folder, { recursive: true }));
  const [dump, capture] = [join(folder, "dump.txt"), join(folder, "capture.pcap")];
  writeFileSync(dump, datagrams.map((bytes) => `000000 ${bytes.toString("hex").replace(/../g, "$& ")}\n`).join(""));
  execFileSync(text2pcap, ["-q", "-u", "4000,5000", dump, capture], { stdio: "pipe" });
  const columns = [...fields, "_ws.expert.message"].flatMap((field) => ["-e", field]);
  const output = execFileSync(tshark, ["-r", capture, ...options, "-T", "fields", ...columns], { stdio: "pipe" });
  return String(output)
    .split("\n")
    .slice(0, -1)
    .map((line) => line.split("\t"));
}
