import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer, isIPv6, type Server } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { hostPort, LOOPBACK } from "./addresses.ts";
import { errorCode, StartupError } from "./errors.ts";

interface Block {
  first: number;
  last: number;
}

/** `count` blocks of `size` ports each, from `start` on. */
type Zone = [start: number, count: number, size: number];

const CONTROL_ZONES: Zone[] = [
  [30_000, 13, 200],
  [65_000, 2, 200],
];
/** Wide blocks come first: one cluster gets room for large calls, and many clusters still fit. */
const MEDIA_ZONES: Zone[] = [
  [10_000, 3, 4000],
  [22_000, 8, 1000],
  [61_000, 4, 1000],
];
const EPHEMERAL_RANGE = "/proc/sys/net/ipv4/ip_local_port_range";

export type Transport = "TCP" | "UDP";

async function listen(host: string, port: number): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).listen({ host, port });
  await once(server, "listening");
  return server;
}

async function tryBind(transport: Transport, host: string, port: number): Promise<void> {
  if (transport === "TCP") return void (await once((await listen(host, port)).close(), "close"));
  const socket = createSocket(isIPv6(host) ? "udp6" : "udp4");
  try {
    await once(socket.bind(port, host), "listening");
  } finally {
    await once(socket.close(), "close");
  }
}

async function isFree(transport: Transport, host: string, port: number): Promise<boolean> {
  try {
    await tryBind(transport, host, port);
    return true;
  } catch (error) {
    const code = errorCode(error);
    if (code === "EADDRINUSE") return false;
    if (code === "EACCES") throw new StartupError(`This user may not listen on port ${port}; choose one above 1023.`);
    if (code === "EADDRNOTAVAIL") throw new StartupError(`${host} is not an address of this machine (--bind).`);
    throw new StartupError(`Cannot listen on ${transport} ${hostPort(host, port)}: ${code}.`);
  }
}

/** Refuses a port that the user chose and that is still taken after `patienceMs`. */
export async function requireFree(
  { flag, host, port, transports }: { flag: string; host: string; port: number; transports: Transport[] },
  patienceMs: number,
): Promise<number> {
  const deadline = Date.now() + patienceMs;
  for (const transport of transports) {
    while (!(await isFree(transport, host, port))) {
      if (Date.now() >= deadline) {
        throw new StartupError(
          `${transport} port ${hostPort(host, port)} is already in use. Choose another with ${flag}; 0 picks a free one.`,
        );
      }
      await sleep(50);
    }
  }
  return port;
}

/** Blocks in the order to try them. While a process restarts, the kernel could give an ephemeral port away. */
function candidateBlocks(zones: Zone[]): Block[] {
  const range = existsSync(EPHEMERAL_RANGE) ? readFileSync(EPHEMERAL_RANGE, "utf8") : "49152 65535";
  const [low = 0, high = 0] = range.trim().split(/\s+/).map(Number);
  const all = zones.flatMap(([start, count, size]) =>
    Array.from({ length: count }, (_, index) => start + index * size)
      .map((first) => ({ first, last: first + size - 1, rank: Math.random() }))
      // At random, so that a new cluster seldom takes the ports of one that is stopped for a moment.
      .sort((a, b) => a.rank - b.rank),
  );
  const outside = all.filter(({ first, last }) => last < low || first > high);
  return outside.length > 0 ? outside : all;
}

/**
 * Hands out ports by name, the same ones as last time where they are free. They come from blocks, and a cluster
 * claims a block by listening on its first port, so that no other cluster takes a port whose process is restarting.
 */
export class Ports {
  readonly assigned: Record<string, number> = {};
  readonly #remembered: Record<string, number>;
  readonly #claims: Server[] = [];
  #control: Block | undefined;

  constructor(remembered: Record<string, number>) {
    this.#remembered = remembered;
  }

  /** A port that is free for TCP and UDP. */
  async pick(name: string, host = LOOPBACK): Promise<number> {
    this.#control ??= await this.#claim("block", CONTROL_ZONES);
    const { first, last } = this.#control;
    const inBlock = Array.from({ length: last - first }, (_, index) => first + 1 + index);
    const spokenFor = new Set(Object.values(this.#remembered));
    const taken = new Set(Object.values(this.assigned));
    const own = inBlock.filter((port) => port === this.#remembered[name]);
    for (const port of [...own, ...inBlock.filter((port) => !spokenFor.has(port))]) {
      if (taken.has(port) || !(await isFree("TCP", host, port)) || !(await isFree("UDP", host, port))) continue;
      this.assigned[name] = port;
      return port;
    }
    throw new StartupError(`No port from ${first} to ${last} is free.`);
  }

  /** A whole block of UDP ports, as FIRST-LAST. */
  async range(name: string): Promise<string> {
    const { first, last } = await this.#claim(name, MEDIA_ZONES);
    return `${first}-${last}`;
  }

  async release(): Promise<void> {
    await Promise.all(this.#claims.splice(0).map((claim) => once(claim.close(), "close")));
  }

  async #claim(name: string, zones: Zone[]): Promise<Block> {
    const candidates = candidateBlocks(zones);
    const spokenFor = new Set(Object.values(this.#remembered));
    const own = candidates.filter(({ first }) => first === this.#remembered[name]);
    for (const block of [...own, ...candidates.filter(({ first }) => !spokenFor.has(first))]) {
      try {
        this.#claims.push(await listen(LOOPBACK, block.first));
        this.assigned[name] = block.first;
        return block;
      } catch (error) {
        if (errorCode(error) !== "EADDRINUSE") throw error;
      }
    }
    throw new StartupError("Every block of ports is taken. Stop another cluster, or run fewer replicas.");
  }
}
