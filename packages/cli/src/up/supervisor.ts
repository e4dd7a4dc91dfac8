import { type ChildProcess, spawn } from "node:child_process";
import { rmSync } from "node:fs";
import { Child, type ChildSpec } from "./child.ts";
import { DataDir } from "./data-dir.ts";
import { LogFile } from "./log-file.ts";
import { Ports } from "./ports.ts";

/** Its input ends when the supervisor does, however that ends. It then clears up what it was last told of. */
const WATCHDOG = `
while read -r kind value; do
  case $kind in pids) pids=$value ;; folder) folder=$value ;; esac
done
[ -z "$pids" ] || { kill -INT $pids; kill -CONT $pids; }
for signal in 0 0 0 0 KILL; do
  [ -n "$pids" ] && sleep 1
  alive=
  for pid in $pids; do kill -$signal $pid && alive="$alive $pid"; done
  pids=$alive
done
[ -z "$folder" ] || rm -rf -- "$folder"`;

/** The processes of one data dir, and whatever else must be given back when they stop. */
export class Supervisor {
  readonly dir: DataDir;
  readonly ports: Ports;
  readonly #report: (line: string) => void;
  readonly #watchdog: ChildProcess;
  readonly #stages: Child[][] = [];
  readonly #cleanUps: (() => void)[] = [];
  #stopped: Promise<void> | undefined;

  private constructor(dir: DataDir, report: (line: string) => void) {
    this.dir = dir;
    this.ports = new Ports(dir.recall().ports);
    this.#report = report;
    this.#watchdog = spawn("/bin/sh", ["-c", WATCHDOG], { stdio: ["pipe", "ignore", "ignore"], detached: true });
    this.#watchdog.on("error", (error) => report(`The watchdog did not start: ${error.message}`));
    this.#watchdog.stdin?.on("error", () => {});
  }

  static async open(dataDir: string, report: (line: string) => void): Promise<Supervisor> {
    const dir = await DataDir.open(dataDir);
    try {
      return new Supervisor(dir, report);
    } catch (error) {
      await dir.close();
      throw error;
    }
  }

  /** Starts a stage and waits until all of it is ready. Stages stop in reverse order. */
  async start(specs: ChildSpec[], signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    const observer = { changed: () => this.#publish(), report: this.#report };
    const stage = specs.map(
      (spec) => new Child(spec, new LogFile(this.dir.file("logs", `${spec.service}-${spec.replica}.log`)), observer),
    );
    this.#stages.push(stage);
    await new Promise((resolve, reject) => {
      signal?.addEventListener("abort", () => reject(signal.reason));
      Promise.all(stage.map((child) => child.started)).then(resolve, reject);
    });
  }

  /** Names of the children that are not ready. */
  waitingFor(): string[] {
    return this.#stages.flat().flatMap((child) => (child.ready ? [] : [child.name]));
  }

  afterStop(cleanUp: () => void): void {
    this.#cleanUps.push(cleanUp);
  }

  /** Names the temporary folder, which goes even if the supervisor is killed. */
  removeAfterStop(folder: string): void {
    if (!folder.includes("\n")) this.#watchdog.stdin?.write(`folder ${folder}\n`);
    this.afterStop(() => rmSync(folder, { recursive: true, force: true }));
  }

  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  async #stop(): Promise<void> {
    for (const stage of this.#stages.toReversed()) await Promise.all(stage.map((child) => child.stop()));
    this.#watchdog.stdin?.end();
    for (const cleanUp of this.#cleanUps) cleanUp();
    await this.ports.release();
    await this.dir.close();
  }

  #publish(): void {
    const running = this.#stages.flat().flatMap(({ spec: { service, replica, addresses }, pid, ready }) => {
      return pid === undefined ? [] : [{ service, replica, pid, ready, ...addresses }];
    });
    this.#watchdog.stdin?.write(`pids ${running.map(({ pid }) => pid).join(" ")}\n`);
    try {
      this.dir.write("processes.json", `${JSON.stringify(running, null, 2)}\n`, { durable: false });
    } catch (error) {
      this.#report(`Cannot write processes.json: ${(error as Error).message}`);
    }
  }
}
