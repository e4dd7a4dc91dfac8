import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { spawnUp } from "../support/cluster.ts";
import { needTool } from "../support/needs.ts";
import { DOMAIN, fleetOf } from "../support/radios.ts";
import { startCompose } from "./compose.ts";
import { buildImage, type Stage } from "./image.ts";
import { CHECKOUT, run, userEnv } from "./shell.ts";

const DEMO = /ladder-1 +heard dispatch.*dispatch +heard engine-1.*logged off/s;
const scratch = mkdtempSync(join(tmpdir(), "mcptt-package-"));
let stages: Record<string, Stage>;
let sources: string[];

/** A repository that holds the working tree, with what has not been committed yet. */
async function gitUrl() {
  const repository = join(scratch, "repository");
  for (const file of sources) cpSync(join(CHECKOUT, file), join(repository, file));
  const commit = "git init -q && git add -A && git -c user.name=test -c user.email=test@mcptt.test commit -qm test";
  await run(repository, ["sh", "-c", commit]);
  return `git+file://${repository}`;
}

async function install(name: string, ...args: string[]) {
  mkdirSync(join(scratch, name));
  await run(join(scratch, name), ["npm", "install", "--prefix", ".", ...args]);
}

beforeAll(async () => {
  chmodSync(scratch, 0o755);
  const listed = await run(CHECKOUT, ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  sources = listed.split("\0").filter((file) => file && existsSync(join(CHECKOUT, file)));
  // The image's first stage packs the tarball, so two builds serve all three.
  const fromTarball = async () => {
    stages = await buildImage(join(scratch, "image"));
    const folder = join(stages.build.root, stages.build.workdir);
    const tarball = readdirSync(folder).find((name) => name.endsWith(".tgz"));
    await install("the tarball", "--ignore-scripts", join(folder, tarball));
  };
  const installs = [fromTarball(), gitUrl().then((url) => install("a git URL", url))];
  await Promise.allSettled(installs);
  await Promise.all(installs);
  // Nothing may go on using what it was built from.
  rmSync(stages.build.root, { recursive: true });
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe.each(["the tarball", "a git URL"])("installed from %s", (name) => {
  const folder = join(scratch, name);
  const cli = join(folder, "node_modules/.bin/mcptt");
  const installed = join(folder, "node_modules/mcptt-cluster/dist");
  let up: ReturnType<typeof spawnUp>;
  let server: { sip: string; http: string };

  beforeAll(async () => {
    const env = { NODE_PATH: "", PATH: userEnv.PATH, MCPTT_ADMIN_TOKEN: "token" };
    up = spawnUp(["--sip-port", "0", "--http-port", "0"], { cli, cwd: folder, env });
    server = await up.ready;
  });
  afterAll(() => up?.stop());

  test("mcptt demo plays on mcptt up", async () => {
    expect(await run(folder, [cli, "demo", "--sip", server.sip, "--http", server.http])).toMatch(DEMO);
  });

  test("a program compiles against the client library's types, and makes a call", async () => {
    cpSync(new URL("consumer.mts", import.meta.url), join(folder, "consumer.mts"));
    const tsc = [process.execPath, join(CHECKOUT, "node_modules/typescript/bin/tsc")];
    await run(folder, [...tsc, "--strict", "--module", "nodenext", "--skipLibCheck", "false", "consumer.mts"]);
    const output = await run(folder, [process.execPath, "consumer.mjs", server.sip, server.http]);
    expect(output).toBe("refused 404\nheard 60 bytes\n");
  });

  test("mcptt serve runs a service, which names the setting that it lacks", async () => {
    await expect(run(folder, [cli, "serve", "controlling"])).rejects.toThrow(/MCPTT_\w+: must be set/);
  });

  test("a fleet that is large enough to be parsed on another thread is applied", async () => {
    const fleet = fleetOf(1000);
    const users = fleet.users.map(({ password: _, ...user }) => user);
    const response = await fetch(`${server.http}/api/v1/fleet`, {
      method: "PUT",
      headers: { authorization: "Bearer token", "content-type": "application/json" },
      body: JSON.stringify({ domain: DOMAIN, users }, null, 2),
    });
    expect(response.status, await response.text()).toBe(200);
  });

  test("the console's files are served", async () => {
    const page = await (await fetch(server.http)).text();
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(page);
    expect((await fetch(`${server.http}/${script}`)).headers.get("content-type")).toContain("javascript");
  });

  test("it has every static file of the workspace, and the embedded NATS", () => {
    const statics = sources.filter((file) => /^(packages|services)\/[^/]+\/(?!src\/|test\/)[^/]+\//.test(file));
    expect(statics).toContain("packages/cli/demo/fleet.yaml");
    const wanted = [...statics, "packages/cli/embedded/linux-x64/nats-server"];
    expect(wanted.filter((file) => !existsSync(join(installed, file)))).toEqual([]);
  });
});

describe("the image", () => {
  test("holds no node_modules, sources or embedded servers", () => {
    const files = readdirSync(stages.final.root, { recursive: true, encoding: "utf8" });
    expect(files).toContain("opt/mcptt/dist/services/media/bundle/LICENSES.txt");
    expect(files.filter((file) => /node_modules|\/src\/|nats-server/.test(file))).toEqual([]);
    expect(stages.final).toMatchObject({ user: "1000:1000", entrypoint: ["mcptt"] });
  });

  test("carries a call with the Compose file's commands and settings, and stops on SIGTERM", async (context) => {
    const secrets = ["POSTGRES_PASSWORD", "NATS_TOKEN", "GRPC_TOKEN", "ADMIN_TOKEN", "KMS_SECRET"];
    const { services, mcptt, terminate } = await startCompose(needTool(context, "docker-compose"), stages.final, {
      ...Object.fromEntries(secrets.map((name) => [name, "12ab".repeat(16)])),
      FLEET_FILE: join(CHECKOUT, "packages/cli/demo/fleet.yaml"),
    });
    const sip = services["sip-edge"].environment.MCPTT_SIP_LISTEN;
    const http = `http://${services.management.environment.MCPTT_HTTP_LISTEN}`;
    expect(await mcptt("demo", "--sip", sip, "--http", http)).toMatch(DEMO);
    const { MCPTT_ADMIN_TOKEN } = services.management.environment;
    const calls = async () =>
      (await fetch(`${http}/api/v1/calls`, { headers: { authorization: `Bearer ${MCPTT_ADMIN_TOKEN}` } })).text();
    await expect.poll(calls).toContain("sip:fire@mcptt.test");
    expect(await terminate()).toEqual(readdirSync(join(CHECKOUT, "services")).map(() => 0));
  });
});
