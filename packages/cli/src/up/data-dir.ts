import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { join, resolve } from "node:path";
import { errorCode, StartupError } from "./errors.ts";

/** What a data dir remembers from one start to the next. */
export interface Remembered {
  ports: Record<string, number>;
  fleet?: { domain: string; identities: Record<string, string>; partners?: object[]; demo: boolean };
}

const STATE_FILE = "cluster.json";
const LOCK_FILE = "up.sock";

async function answers(socketPath: string): Promise<boolean> {
  const socket = connect(socketPath);
  try {
    await once(socket, "connect");
    return true;
  } catch (error) {
    if (errorCode(error) === "ECONNREFUSED" || errorCode(error) === "ENOENT") return false;
    throw error;
  } finally {
    socket.destroy();
  }
}

/** The folder of one cluster, locked by a listening socket, which the kernel closes however its owner ends. */
export class DataDir {
  readonly path: string;
  /** The last owner was killed, so its children may still be on their way out. */
  readonly abandoned: boolean;
  readonly #lock: Server;
  readonly #descriptor: number;

  private constructor(path: string, abandoned: boolean, lock: Server, descriptor: number) {
    this.path = path;
    this.abandoned = abandoned;
    this.#lock = lock;
    this.#descriptor = descriptor;
  }

  static async open(folder: string): Promise<DataDir> {
    const path = resolve(folder);
    const inUse = new StartupError(`Another \`mcptt up\` is running on ${path}. Stop it, or pass another --data-dir.`);
    let descriptor: number | undefined;
    try {
      mkdirSync(join(path, "logs"), { recursive: true, mode: 0o700 });
      descriptor = openSync(path, "r");
      // A socket's path holds about 100 bytes.
      const socketPath = join(process.platform === "linux" ? `/proc/self/fd/${descriptor}` : path, LOCK_FILE);
      const abandoned = existsSync(socketPath);
      if (abandoned) {
        if (await answers(socketPath)) throw inUse;
        rmSync(socketPath, { force: true });
      }
      const lock = createServer((socket) => socket.destroy()).listen(socketPath);
      await once(lock, "listening");
      return new DataDir(path, abandoned, lock, descriptor);
    } catch (error) {
      if (descriptor !== undefined) closeSync(descriptor);
      if (error === inUse || errorCode(error) === "EADDRINUSE") throw inUse;
      throw new StartupError(`Cannot use ${path} as the data dir: ${(error as Error).message}`);
    }
  }

  file(...names: string[]): string {
    return join(this.path, ...names);
  }

  /** Readers see the old content or the new, never a part. Only `durable` content is sure to outlive a power cut. */
  write(name: string, content: string, { durable = true } = {}): void {
    const draft = this.file(`${name}.new`);
    writeFileSync(draft, content, { mode: 0o600, flush: durable });
    renameSync(draft, this.file(name));
  }

  /** The secret in the file `name`, made on first use. */
  secret(name: string): string {
    if (!existsSync(this.file(name))) this.write(name, `${randomBytes(24).toString("hex")}\n`);
    return readFileSync(this.file(name), "utf8").trim();
  }

  recall(): Remembered {
    const file = this.file(STATE_FILE);
    try {
      return { ports: {}, ...(existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {}) };
    } catch (error) {
      throw new StartupError(`Cannot read ${file}: ${(error as Error).message}. Delete it and pass --provision.`);
    }
  }

  remember(change: Partial<Remembered>): void {
    this.write(STATE_FILE, `${JSON.stringify({ ...this.recall(), ...change }, null, 2)}\n`);
  }

  async close(): Promise<void> {
    await once(this.#lock.close(), "close");
    closeSync(this.#descriptor);
  }
}
