import { IdentityServiceService } from "@mcptt/proto/directory";
import { expect, onTestFinished, test } from "vitest";
import { RpcClient, RpcServer } from "../src/index.ts";

const { getTokenKeys } = IdentityServiceService;
const host = "127.0.0.1";

async function replica(name: string) {
  const stops = [];
  const service = { settings: { MCPTT_GRPC_LISTEN: { host, port: 0 } }, onStop: (task) => stops.push(task) };
  const port = await new RpcServer(service).unary(getTokenKeys, () => ({ issuer: name, jwks: "" })).listen();
  const stop = () => stops.pop()?.();
  onTestFinished(stop);
  return { name, host, port, stop };
}

test("a sticky client keeps to one replica, and moves when that one has gone", async () => {
  const replicas = await Promise.all(["a", "b"].map(replica));
  const client = new RpcClient(replicas, undefined, { sticky: true });
  onTestFinished(() => client.close());
  const ask = async () => (await client.call(getTokenKeys, {}, 20_000)).issuer;
  const first = await ask();
  for (let count = 0; count < 20; count++) expect(await ask()).toBe(first);
  await replicas.find(({ name }) => name === first).stop();
  expect(await ask()).toBe(first === "a" ? "b" : "a");
});
