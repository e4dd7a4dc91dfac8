import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { type TestContext, vi } from "vitest";
import type { Cluster } from "./cluster.ts";
import { needTool } from "./needs.ts";
import { rawMedia } from "./raw-media.ts";
import { rawSip, readRaw } from "./raw-sip.ts";

const HOST = "127.0.0.7";
const read = (file: string) => (existsSync(file) ? readFileSync(file, "utf8") : "");

/** Entries for a fleet's `partners`, each with a free port. A test has its own, so no stray request reaches the next. */
export async function partnersNamed(names: string[]) {
  const sockets = await Promise.all(names.map(() => rawSip(`${HOST}:9`, { host: HOST })));
  await Promise.all(sockets.map((socket) => socket.close()));
  return names.map((name, at) => ({ domain: `${name}.test`, addresses: [HOST], nextHop: `sip:${sockets[at].local}` }));
}

/** The children of mcptt-Params, with the prefix of the scenarios. */
export const paramsXml = (params: Record<string, string | boolean | undefined>) =>
  Object.entries(params)
    .map(([name, value]) => {
      if (value === undefined) return "";
      if (name.endsWith("-type")) return `<v:${name}>${value}</v:${name}>`;
      const wrapper = typeof value === "boolean" ? "Boolean" : value.startsWith("sip:") ? "URI" : "String";
      return `<v:${name} type="Normal"><v:mcptt${wrapper}>${value}</v:mcptt${wrapper}></v:${name}>`;
    })
    .join("");

/** Another vendor's server. SIPp plays its signalling from tests/sipp/vendor-*.xml, one scenario at a time. */
export async function vendorAt(context: TestContext, cluster: Cluster, { domain, nextHop }) {
  const sipp = needTool(context, "sipp");
  const media = await rawMedia(HOST);
  const abort = new AbortController();
  context.onTestFinished(() => {
    abort.abort();
    media.close();
  });
  const local = nextHop.slice("sip:".length);

  function play(scenario: string, keys: Record<string, string>, calls = 1) {
    const callId = randomUUID();
    const [trace, errors] = ["trace", "errors"].map((name) => join(cluster.dataDir, `${callId}.${name}`));
    const blank = { headers: "", list: "", focus: "", implicit: "", params: "" };
    const all = { ...blank, domain, audio: media.audioPort, floor: media.floorPort, ...keys };
    const file = fileURLToPath(new URL(`../sipp/vendor-${scenario}.xml`, import.meta.url));
    const args = [
      ...[cluster.sip, "-sf", file, "-m", String(calls), "-cid_str", callId, "-nostdin"],
      ...["-i", HOST, "-mi", HOST, "-ci", HOST, "-p", local.split(":")[1]],
      ...["-trace_msg", "-message_file", trace, "-trace_err", "-error_file", errors],
      ...Object.entries(all).flatMap(([name, value]) => ["-key", name, String(value)]),
    ];
    /** Rejects unless every step and check of the scenario has passed. */
    const passed = promisify(execFile)(sipp, args, { signal: abort.signal, killSignal: "SIGKILL" }).catch((error) => {
      throw new Error(`vendor-${scenario}.xml failed: ${read(errors) || error.stderr}`);
    });
    passed.catch(() => {});

    /** Waits until SIPp has received a message that begins so. */
    async function received(start: string) {
      const find = () =>
        read(trace)
          .split(/^-{40,}.*\n/m)
          .map((entry) => /^UDP message received.*\n\n([\s\S]*)/.exec(entry)?.[1])
          .find((text) => text?.startsWith(start));
      const found = vi.waitUntil(find, { interval: 10, timeout: 20_000 });
      return readRaw(await Promise.race([found, passed.then(() => found)]));
    }

    /** Cues a scenario that waits for an INFO. */
    async function hangUp() {
      const cue = await rawSip(local);
      cue.request("INFO", `sip:${local}`, { "Call-ID": callId });
      await passed.finally(cue.close);
    }
    return { passed, received, hangUp };
  }

  return { ...media, play, id: (name: string) => `sip:${name}@${domain}` };
}
export type Vendor = Awaited<ReturnType<typeof vendorAt>>;
