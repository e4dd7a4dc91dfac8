import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { type TestContext, vi } from "vitest";
import type { Cluster } from "./cluster.ts";
import { needTool } from "./needs.ts";
import { GROUP, PASSWORD, userId } from "./radios.ts";
import { tokenFor } from "./raw-mcptt.ts";
import { rawMedia } from "./raw-media.ts";
import { rawSip } from "./raw-sip.ts";

/** No other test binds this address, so a radio's port stays free between its scenarios. */
const HOST = "127.0.0.31";
const read = (file: string) => (existsSync(file) ? readFileSync(file, "utf8") : "");

/**
 * User `n` of `fleetOf`. SIPp plays its signalling, one scenario of tests/sipp at a time, always from one port.
 * The scenarios repeat nothing: loopback loses nothing, and SIPp aborts on a repeated response that comes late.
 */
export async function sippRadio(context: TestContext, cluster: Cluster, n: number) {
  const sipp = needTool(context, "sipp");
  const radio = `radio-${n}`;
  const media = await rawMedia(HOST);
  const abort = new AbortController();
  context.onTestFinished(() => {
    abort.abort();
    media.close();
  });
  const free = await rawSip(cluster.sip, { host: HOST });
  await free.close();

  function play(scenario: string, keys: Record<string, string> = {}) {
    const callId = randomUUID();
    const [log, errors] = ["log", "errors"].map((name) => join(cluster.dataDir, `${callId}.${name}`));
    const all = { radio, user: userId(n), group: GROUP, audio: media.audioPort, floor: media.floorPort, ...keys };
    const args = [
      ...[cluster.sip, "-sf", fileURLToPath(new URL(`../sipp/${scenario}.xml`, import.meta.url)), "-m", "1"],
      ...["-i", HOST, "-mi", HOST, "-ci", HOST, "-p", String(free.port), "-nostdin"],
      ...["-au", radio, "-ap", PASSWORD, "-cid_str", callId],
      ...["-trace_logs", "-log_file", log, "-trace_err", "-error_file", errors],
      ...Object.entries(all).flatMap(([name, value]) => ["-key", name, String(value)]),
    ];
    /** Rejects unless every step and check of the scenario has passed. */
    const passed = promisify(execFile)(sipp, args, { signal: abort.signal, killSignal: "SIGKILL" }).catch((error) => {
      throw new Error(`${scenario}.xml failed for ${radio}: ${read(errors) || error.stderr}`);
    });
    passed.catch(() => {});
    return {
      passed,
      /** Waits for the server's SDP, and points the media sockets at it. */
      async connected() {
        const logged = () => read(log).includes("MCPTT");
        await Promise.race([passed, vi.waitUntil(logged, { interval: 10, timeout: 20_000 })]);
        media.connect(read(log));
      },
      /** Cues a scenario that waits for an INFO. */
      async hangUp() {
        const cue = await rawSip(free.local);
        cue.request("INFO", `sip:${free.local}`, { "Call-ID": callId });
        await passed.finally(cue.close);
      },
    };
  }

  return {
    ...media,
    play,
    signIn: async (group = GROUP) =>
      play("sign-in", { token: await tokenFor(cluster.http, radio), mode: "automatic", group }).passed,
  };
}
export type SippRadio = Awaited<ReturnType<typeof sippRadio>>;
