import type { AdminClient } from "./client.ts";
import type { AdminOptions } from "./command.ts";
import { printJson } from "./table.ts";

export async function printYaml(value: unknown): Promise<void> {
  const { dump } = await import("js-yaml");
  process.stdout.write(dump(value, { lineWidth: -1 }));
}

export async function exportFleet(api: AdminClient, { json }: AdminOptions): Promise<void> {
  await (json ? printJson : printYaml)(await api.get("/fleet"));
}
