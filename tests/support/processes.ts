import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export interface ProcessEntry {
  service: string;
  replica: number;
  pid: number;
  ready: boolean;
  health?: string;
  grpc?: string;
  sip?: string;
}

export async function until(what: string, condition: () => boolean | Promise<boolean>, timeoutMs = 60_000) {
  const deadline = Date.now() + timeoutMs;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Timed out waiting until ${what}`);
    await sleep(20);
  }
}

export const readProcesses = (dataDir: string): ProcessEntry[] =>
  JSON.parse(readFileSync(join(dataDir, "processes.json"), "utf8"));

/** Controls for the processes of a data dir, all of which must be running now. */
export function processControls(dataDir: string) {
  const processes = () => readProcesses(dataDir);
  const expected = processes().length;
  return {
    processes,

    /** Signals a process at once. Resolves with its pid: for a signal that ends it, once it has gone. */
    async kill(service: string, { replica = 0, signal = "SIGKILL" as NodeJS.Signals } = {}) {
      const target = processes().find((entry) => entry.service === service && entry.replica === replica);
      if (!target) throw new Error(`${service}-${replica} is not running`);
      process.kill(target.pid, signal);
      if (signal !== "SIGSTOP" && signal !== "SIGCONT") {
        await until(`${service}-${replica} has gone`, () => processes().every(({ pid }) => pid !== target.pid));
      }
      return target.pid;
    },

    whenReady: () =>
      until("every process is ready", () => processes().filter(({ ready }) => ready).length === expected),

    /** The logs of one service, or of all, each line led by its process's name. */
    logs(service = "") {
      const folder = join(dataDir, "logs");
      return readdirSync(folder)
        .filter((file) => file.startsWith(service))
        .map((file) => readFileSync(join(folder, file), "utf8").replace(/^(?=.)/gm, `${file.split(".")[0]}: `))
        .join("");
    },
  };
}
