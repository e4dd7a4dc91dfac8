import { execFile } from "node:child_process";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { Radio } from "@mcptt/client";
import { CLI, startCluster } from "../../tests/support/cluster.ts";
import { type Measure, median, range, sum } from "../measure.ts";
import { cpuOf } from "../rig/costs.ts";

const GROUP_SIZE = 50;
const SAMPLES = 9;

const id = (name: string): string => `sip:${name}@mcptt.test`;
const path = (kind: string, name: string): string => `/${kind}/${encodeURIComponent(id(name))}`;

export const largeFleet: Measure = {
  name: "large-fleet",
  title: "Loading and changing a large fleet",
  method: `The CLI loads users with passwords into an empty cluster, from CSV, and after emptying it again from YAML with
    a group for each ${GROUP_SIZE}. CPU is that of management and Postgres. A request's time is the median of ${SAMPLES}.`,
  async run(run) {
    const count = run.size(100_000, 2000);
    const cluster = await startCluster({ fleet: { domain: "mcptt.test" } });
    run.defer(() => cluster.stop());
    const servers = cluster.processes().filter(({ service }) => service === "management" || service === "postgres");
    const cpu = (): number => sum(servers.map(({ pid }) => cpuOf(pid)));

    async function mcptt(what: string, command: string, content?: string): Promise<string> {
      const file = join(cluster.dataDir, "..", "input");
      if (content) await writeFile(file, content);
      const args = [CLI, command, ...(content ? [file] : []), "--http", cluster.http, "--token", cluster.adminToken];
      const [began, used] = [performance.now(), cpu()];
      const { stdout } = await promisify(execFile)(process.execPath, args, { maxBuffer: 2 ** 28 });
      run.report(what, (performance.now() - began) / 1000, "s");
      run.report(`${what}: CPU`, (cpu() - used) / 1000, "s");
      return stdout;
    }

    async function send(method: string, to: string, body?: object): Promise<void> {
      const init = { method, headers: { authorization: `Bearer ${cluster.adminToken}` }, body: JSON.stringify(body) };
      const response = await fetch(`${cluster.http}/api/v1${to}`, init);
      const text = await response.text();
      if (!response.ok) throw new Error(text);
    }

    async function request(what: string, method: string, to: (n: number) => string, body?: object): Promise<void> {
      const times: number[] = [];
      for (const n of range(SAMPLES)) {
        const began = performance.now();
        await send(method, to(n), body);
        times.push(performance.now() - began);
      }
      run.report(what, median(times), "ms");
    }

    const users = `${count.toLocaleString("en")} users`;
    const rows = range(count).map((n) => `${id(`u${n}`)};User ${n};secret-${n}\n`);
    await mcptt(`Import ${users}`, "import", `id;name;password\n${rows.join("")}`);
    await cluster.apply({ domain: "mcptt.test" });

    const group = (name: string, members: number[]): string =>
      `  - id: ${id(name)}\n    kind: chat\n    members:\n${members.map((n) => `      - ${id(`u${n}`)}\n`).join("")}`;
    const file = [
      "domain: mcptt.test\nusers:\n",
      ...range(count).map((n) => `  - id: ${id(`u${n}`)}\n    name: User ${n}\n    password: secret-${n}\n`),
      "groups:\n",
      ...range(count / GROUP_SIZE).map((g) =>
        group(
          `g${g}`,
          range(GROUP_SIZE).map((n) => g * GROUP_SIZE + n),
        ),
      ),
    ];
    await mcptt(`Apply ${users} and their groups`, "apply", file.join(""));
    const again = await mcptt("Apply the export", "apply", await mcptt("Export them", "export"));
    if (again !== "No changes.\n") throw new Error(`The export changed the fleet: ${again}`);

    await request("Change a user", "PATCH", (n) => path("users", `u${n}`), { name: "New", password: "new" });
    await request("Add a member", "PUT", (n) => `${path("groups", "g1")}/members/${id(`u${n}`)}`, {});
    await request("Change a group", "PATCH", (n) => path("groups", `g${n}`), { hangTime: 5 });
    await request("Delete a user", "DELETE", (n) => path("users", `u${n}`));
    await request("List 100 users", "GET", () => "/users");
    await request("Search for one user", "GET", (n) => `/users?q=user+${count - 1 - n}`);

    const n = count - 1;
    const chat = `g${Math.floor(n / GROUP_SIZE)}`;
    const radio = await Radio.signIn({
      user: id(`u${n}`),
      password: `secret-${n}`,
      sip: cluster.sip,
      http: cluster.http,
    });
    run.defer(() => radio.signOut());
    await radio.affiliate([id(chat)]);
    const call = await radio.call(id(chat), { chat: true });
    const began = performance.now();
    await Promise.all([once(call, "ended"), send("DELETE", `${path("groups", chat)}/members/${id(`u${n}`)}`)]);
    run.report("From removing a member until its call ends", performance.now() - began, "ms");
  },
};
