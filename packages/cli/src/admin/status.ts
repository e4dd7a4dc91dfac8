import type { AdminClient } from "./client.ts";
import type { AdminOptions } from "./command.ts";
import { printJson, table } from "./table.ts";

interface Replica {
  name: string;
  state: string;
  partitions: number;
  restarts: number;
  startedAt: string;
  lastSeenAt: string;
}

interface Health {
  status: string;
  postgres: boolean;
  nats: boolean;
  items: { service: string; status: string; replicas: Replica[] }[];
}

function describe({ status, postgres, nats, items }: Health): string {
  const rows = items.flatMap(({ service, replicas }): (Partial<Replica> & { service: string })[] =>
    replicas.length > 0 ? replicas.map((replica) => ({ service, ...replica })) : [{ service, state: "missing" }],
  );
  const causes = [
    ...(postgres ? [] : ["Postgres does not answer"]),
    ...(nats ? [] : ["NATS does not answer, so no replica is heard"]),
    ...items.flatMap(({ service, status }) => (status === "ok" || !nats ? [] : `${service} is ${status}`)),
  ];
  const replicas = table(rows, {
    service: (row) => row.service,
    replica: (row) => row.name,
    state: (row) => (row.state === "down" ? `down since ${row.lastSeenAt}` : row.state),
    partitions: (row) => row.partitions,
    restarts: (row) => row.restarts,
    started: (row) => row.startedAt,
  });
  return `${replicas}\n\n${status}${causes.length > 0 ? `: ${causes.join("; ")}` : ""}`;
}

export async function status(api: AdminClient, { json }: AdminOptions): Promise<void> {
  const health = await api.get<Health>("/health");
  if (json) printJson(health);
  else console.log(describe(health));
  if (health.status !== "ok") process.exitCode = 1;
}
