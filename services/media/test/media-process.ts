import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { MediaServiceService, SessionUpdate } from "@mcptt/proto/media";
import { newId, RpcClient } from "@mcptt/runtime";
import { Ports } from "../../../packages/cli/src/up/ports.ts";
import type { Radio } from "./radio.ts";

const MAIN = fileURLToPath(new URL("../bundle/main.js", import.meta.url));

/** The built service as a process of its own, on ports that no cluster on this machine has. */
export async function startMedia(env: Record<string, string>) {
  const ports = new Ports({});
  const [grpcPort, healthPort] = [await ports.pick("grpc"), await ports.pick("health")];
  const node = `127.0.0.1:${grpcPort}`;
  const settings = {
    MCPTT_GRPC_LISTEN: node,
    MCPTT_HEALTH_LISTEN: `127.0.0.1:${healthPort}`,
    MCPTT_MEDIA_PORTS: await ports.range("media"),
    ...env,
  };
  const launch = async () => {
    const child = fork(MAIN, { env: settings, execArgv: [], stdio: "pipe" });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream?.on("data", (text) => (output += text));
    const exited = once(child, "close").then(([code]) => code);
    const ready = await Promise.race([once(child, "message").then(() => true), exited.then(() => false)]);
    if (ready) return { child, exited };
    await ports.release();
    throw new Error(output);
  };
  let running = await launch();
  const client = new RpcClient([{ host: "127.0.0.1", port: grpcPort }], undefined);
  const get = (path: string) => fetch(`http://127.0.0.1:${healthPort}${path}`);

  const media = {
    node,
    client,
    signal: (signal: NodeJS.Signals) => running.child.kill(signal),
    exited: () => running.exited,
    status: async () => (await get("/status")).json(),
    isReady: async () => (await get("/readyz")).ok,
    async crashAndRestart() {
      media.signal("SIGKILL");
      await running.exited;
      running = await launch();
    },
    async stop() {
      client.close();
      media.signal("SIGINT");
      await running.exited;
      await ports.release();
    },
    /** A session with ports reserved for these radios. Each update has the next version. */
    async call(...radios: Radio[]) {
      const session = newId();
      let version = 0;
      const sync = async (update: Partial<SessionUpdate>) => {
        const updates = [SessionUpdate.create({ session, version: ++version, ...update })];
        return (await client.call(MediaServiceService.sync, { updates })).results[0];
      };
      const reserve = async (...more: Radio[]) => {
        const wanted = [{ session, legs: more.map(({ id }) => id), relay: false }];
        const [reserved] = (await client.call(MediaServiceService.reserve, { wanted })).reserved;
        if (reserved.refusal) throw new Error(reserved.refusal);
        for (const [index, each] of more.entries()) each.ports = reserved.ports[index];
      };
      await reserve(...radios);
      const change = (update: Partial<SessionUpdate>) => sync({ baseVersion: version, ...update });
      return { session, reserve, whole: sync, change, close: () => sync({ close: true }) };
    },
  };
  return media;
}

export type Media = Awaited<ReturnType<typeof startMedia>>;
