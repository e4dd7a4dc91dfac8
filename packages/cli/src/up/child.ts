import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { StartupError } from "./errors.ts";
import type { LogFile } from "./log-file.ts";

const STOP_GRACE_MS = 10_000;
/** A child that ends sooner than this after its start counts as failing. */
const STEADY_MS = 5000;
const FAILURES_BEFORE_BACK_OFF = 3;
const MAX_BACK_OFF_MS = 5000;
const TAIL_CHARS = 2000;

export interface Command {
  file: string;
  args: string[];
  options: SpawnOptions;
}

export interface ChildSpec {
  service: string;
  replica: number;
  /** Further fields of its entry in processes.json. */
  addresses?: Record<string, string>;
  /** Output that shows it to be ready. Without this it sends "ready" over IPC. */
  readyText?: string;
  /** Called before each start. */
  command(start: { first: boolean }): Command | Promise<Command>;
}

export interface ChildObserver {
  changed(): void;
  report(line: string): void;
}

function backOffMs(failures: number): number {
  const excess = failures - FAILURES_BEFORE_BACK_OFF;
  return excess <= 0 ? 0 : Math.min(50 * 2 ** excess, MAX_BACK_OFF_MS);
}

/** One process, started again whenever it ends. */
export class Child {
  readonly spec: ChildSpec;
  /** Settles when the first start has succeeded or failed. */
  readonly started: Promise<void>;
  ready = false;
  readonly #log: LogFile;
  readonly #observer: ChildObserver;
  readonly #stopping = new AbortController();
  #finished: Promise<void> | undefined;
  #process: ChildProcess | undefined;
  #wasReady = false;
  #tail = "";

  constructor(spec: ChildSpec, log: LogFile, observer: ChildObserver) {
    this.spec = spec;
    this.#log = log;
    this.#observer = observer;
    this.started = new Promise((resolve, reject) => {
      this.#finished = this.#supervise(resolve)
        .catch(reject)
        .finally(() => log.close());
    });
  }

  get name(): string {
    return `${this.spec.service}-${this.spec.replica}`;
  }

  get pid(): number | undefined {
    return this.#process?.pid;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#process?.kill("SIGINT");
    this.#process?.kill("SIGCONT");
    const force = setTimeout(() => this.#process?.kill("SIGKILL"), STOP_GRACE_MS);
    await this.#finished;
    clearTimeout(force);
  }

  async #supervise(onReady: () => void): Promise<void> {
    const { signal } = this.#stopping;
    for (let failures = 0; !signal.aborted; ) {
      const began = performance.now();
      const ending = await this.#run(onReady).catch((error: Error) => {
        if (!this.#wasReady && error instanceof StartupError) throw error;
        return `could not be started: ${error.message}`;
      });
      if (signal.aborted) break;
      if (!this.#wasReady) {
        throw new StartupError(`${this.name} ${ending} while starting. From ${this.#log.path}:\n${this.#tail.trim()}`);
      }
      failures = performance.now() - began < STEADY_MS ? failures + 1 : 0;
      const delay = backOffMs(failures);
      const when = delay > 0 ? ` in ${delay} ms (see ${this.#log.path})` : "";
      this.#observer.report(`${this.name} ${ending}; restarting it${when}`);
      await sleep(delay, undefined, { signal }).catch(() => {});
    }
    throw new StartupError(`${this.name} was stopped.`);
  }

  /** Runs the process once, and says how it ended. */
  async #run(onReady: () => void): Promise<string> {
    const { file, args, options } = await this.spec.command({ first: !this.#wasReady });
    if (this.#stopping.signal.aborted) return "was stopped";
    const { readyText } = this.spec;
    // Detached, so that Ctrl-C reaches only the supervisor, which stops its children in order.
    const child = spawn(file, args, { stdio: ["ignore", "pipe", "pipe"], ...options, detached: true });
    const becomeReady = (): void => {
      if (this.ready || this.#process !== child) return;
      if (this.#wasReady) this.#observer.report(`${this.name} is back`);
      this.ready = this.#wasReady = true;
      this.#observer.changed();
      onReady();
    };
    const record = (chunk: Buffer): void => {
      this.#log.write(chunk);
      if (this.ready) return;
      const text = this.#tail + chunk.toString();
      this.#tail = text.slice(-TAIL_CHARS);
      if (readyText && text.includes(readyText)) becomeReady();
    };
    this.#tail = "";
    child.stdout?.on("data", record);
    child.stderr?.on("data", record);
    child.on("message", (message) => message === "ready" && becomeReady());
    this.#process = child;
    this.#observer.changed();
    try {
      return await new Promise((resolve, reject) => {
        child.on("error", reject);
        const end = (code: number | null, signal: string | null): void =>
          resolve(signal ? `was ended by ${signal}` : `exited with status ${code}`);
        // A failed first start is reported with its last output; a restart does not wait for the pipes.
        child.on("exit", (code, signal) => this.#wasReady && end(code, signal));
        child.on("close", end);
      });
    } finally {
      this.#process = undefined;
      this.ready = false;
      this.#observer.changed();
    }
  }
}
