import type { ChildSpec } from "./child.ts";
import { embeddedNats } from "./nats.ts";
import { embeddedPostgres } from "./postgres.ts";
import type { Supervisor } from "./supervisor.ts";

interface Server {
  url: string;
  spec?: ChildSpec;
}

export interface Infrastructure {
  databaseUrl: string;
  natsUrl: string;
}

/** Starts Postgres and NATS, except where `env` names one that is already running. */
export async function startInfrastructure(
  supervisor: Supervisor,
  { env, replicas, signal }: { env: NodeJS.ProcessEnv; replicas: number; signal?: AbortSignal },
): Promise<Infrastructure> {
  const postgres: Server = env.DATABASE_URL ? { url: env.DATABASE_URL } : await embeddedPostgres(supervisor, replicas);
  const nats: Server = env.NATS_URL ? { url: env.NATS_URL } : await embeddedNats(supervisor);
  const embedded = [postgres, nats].flatMap((server) => server.spec ?? []);
  await supervisor.start(embedded, signal);
  return { databaseUrl: postgres.url, natsUrl: nats.url };
}
