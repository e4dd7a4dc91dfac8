import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { parse } from "yaml";
import { findServer } from "../../packages/cli/src/up/nats.ts";
import { Ports } from "../../packages/cli/src/up/ports.ts";
import { startInfrastructure } from "../support/infrastructure.ts";
import { until } from "../support/processes.ts";
import type { Stage } from "./image.ts";
import { CHECKOUT, run, userEnv } from "./shell.ts";

interface Service {
  image: string;
  command: string[];
  environment: Record<string, string>;
  volumes?: (string | { source: string; target: string })[];
  healthcheck?: { test: string[] };
}

/** As Compose resolves the file, but with each port of the loopback address moved to a free one. */
async function resolveServices(
  compose: string,
  folder: string,
  variables: object,
  ports: Ports,
): Promise<Record<string, Service>> {
  const env = { PATH: userEnv.PATH, MEDIA_PORTS: await ports.range("media"), ...variables };
  const command = [compose, "--file", "compose.yaml", "config"];
  const text = await run(folder, command, { env });
  const address = /127\.0\.0\.1:\d+/g;
  const moved = new Map<string, string>();
  for (const one of new Set(text.match(address))) moved.set(one, `127.0.0.1:${await ports.pick(one)}`);
  return parse(text.replace(address, (one) => moved.get(one))).services;
}

/** Copies a service's mounts below `root`, and returns the way to point a setting at them. */
function mount({ volumes = [] }: Service, root: string) {
  const targets = volumes.map((volume) => {
    const [source, target] = typeof volume === "string" ? volume.split(":") : [volume.source, volume.target];
    mkdirSync(dirname(join(root, target)), { recursive: true });
    cpSync(source, join(root, target));
    chmodSync(join(root, target), 0o444);
    return target;
  });
  return (text: string) => (targets.includes(text) ? join(root, text) : text);
}

/**
 * Runs the Compose file's services from `image` until the test ends: as its user if we are root, with nothing
 * writable, and with no environment but the image's and the file's. Postgres and NATS are the embedded programs.
 */
export async function startCompose(compose: string, image: Stage, variables: object) {
  const ports = new Ports({});
  const infrastructure = await startInfrastructure();
  const children: ChildProcess[] = [];
  onTestFinished(async () => {
    await stop("SIGKILL");
    await Promise.all([infrastructure.stop(), ports.release(), run("/", ["chmod", "-R", "u+w", image.root])]);
  });
  const hasEnded = (child: ChildProcess) => child.exitCode !== null || child.signalCode !== null;
  const stop = (signal: NodeJS.Signals) =>
    Promise.all(children.filter((child) => child.kill(signal)).map((child) => once(child, "exit")));

  const folder = join(image.root, "../compose");
  // The developer's own .env may name a real address.
  cpSync(join(CHECKOUT, "deploy/compose"), folder, { recursive: true, filter: (file) => !file.endsWith(".env") });
  const { postgres: _, nats, ...services } = await resolveServices(compose, folder, variables, ports);
  const [inNats, ...inServices] = [nats, ...Object.values(services)].map((one) => mount(one, image.root));
  await run("/", ["chmod", "-R", "a+rX,a-w", image.root]);
  const [uid, gid] = process.getuid() === 0 ? image.user.split(":").map(Number) : [];
  const cwd = join(image.root, image.workdir);
  const container = (env = {}) => ({ uid, gid, cwd, env: { ...image.env, HOME: cwd, TMPDIR: cwd, ...env } });

  let output = "";
  const start = ([file, ...args]: string[], options: object) => {
    const child = spawn(file, args, options);
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    children.push(child);
  };
  start([findServer(), ...nats.command.map(inNats)], { env: nats.environment });
  for (const [index, { command, environment }] of Object.values(services).entries()) {
    const settings = Object.entries(environment).map(([name, value]) => [name, inServices[index](value)]);
    start(
      [...image.entrypoint, ...command],
      container({ ...Object.fromEntries(settings), DATABASE_URL: infrastructure.databaseUrl }),
    );
  }
  for (const [name, { environment, healthcheck }] of Object.entries(services)) {
    await until(`${name} is ready`, async () => {
      if (children.some(hasEnded)) throw new Error(`A service has ended:\n${output}`);
      // Asking first spares a process for each try.
      const response = await fetch(`http://${environment.MCPTT_HEALTH_LISTEN}/readyz`).catch(() => undefined);
      const check = () => run(cwd, healthcheck.test.slice(1), container(environment));
      return (
        response?.ok &&
        check().then(
          () => true,
          () => false,
        )
      );
    });
  }
  return {
    services,
    mcptt: (...args: string[]) => run(cwd, [...image.entrypoint, ...args], container()),
    /** The exit codes of the services. */
    async terminate() {
      await Promise.all(children.slice(1).map((child) => child.kill("SIGTERM") && once(child, "exit")));
      return children.slice(1).map(({ exitCode }) => exitCode);
    },
  };
}
