import type { Report } from "@mcptt/proto/health";
import { PARTITIONS } from "@mcptt/runtime";
import { z } from "zod";

const SERVICES = [
  "sip-edge",
  "participating",
  "affiliation",
  "controlling",
  "media",
  "group-mgmt-client",
  "management",
];
/** A replica that has died for good, as with its machine, is listed for this long. */
const REMEMBER_MS = 3_600_000;

export const statusSchema = z.enum(["ok", "degraded", "down"]);

const replicaSchema = z.object({
  name: z.string(),
  state: z.enum(["ready", "not-ready", "down"]).describe("`down`: it has not answered, and did not say goodbye"),
  partitions: z.int().optional(),
  startedAt: z.iso.datetime(),
  lastSeenAt: z.iso.datetime(),
  restarts: z.int().describe("Crashes that this management replica has seen it come back from"),
});

export const serviceSchema = z
  .object({
    service: z.string(),
    status: statusSchema.describe("`down`: no replica is ready. `degraded`: one is not, or a partition is not served"),
    replicas: z.array(replicaSchema),
  })
  .meta({ id: "ServiceHealth" });

type Replica = z.output<typeof replicaSchema>;
export type ServiceHealth = z.output<typeof serviceSchema>;

interface Heard {
  report: Report;
  at: number;
  restarts: number;
}

function replicaOf({ report, at, restarts }: Heard, since: number): Replica {
  const state = at < since ? "down" : report.ready ? "ready" : "not-ready";
  return {
    name: report.replica,
    state,
    partitions: state === "down" && report.partitions ? 0 : report.partitions,
    startedAt: new Date(report.startedAtMs).toISOString(),
    lastSeenAt: new Date(at).toISOString(),
    restarts,
  };
}

function statusOf(replicas: Replica[]): ServiceHealth["status"] {
  const ready = replicas.filter(({ state }) => state === "ready");
  if (ready.length === 0) return "down";
  const shares = ready.flatMap(({ partitions }) => partitions ?? []);
  const unserved = shares.length > 0 && shares.reduce((sum, share) => sum + share) < PARTITIONS;
  return unserved || ready.length < replicas.length ? "degraded" : "ok";
}

/** Every replica that has been heard of. Times are this process's own. */
export class Roster {
  readonly #heard = new Map<string, Heard>();

  hear(report: Report, now: number): void {
    const key = `${report.service} ${report.replica} ${report.healthPort}`;
    const known = this.#heard.get(key);
    const restarts = known ? known.restarts + Number(known.report.startedAtMs !== report.startedAtMs) : 0;
    if (report.leaving) this.#heard.delete(key);
    else this.#heard.set(key, { report, at: now, restarts });
  }

  forgetOld(now: number): void {
    for (const [key, { at }] of this.#heard) if (now - at > REMEMBER_MS) this.#heard.delete(key);
  }

  /** Whether every service, and every replica that is known, has been heard since then. */
  isComplete(since: number): boolean {
    return this.services(since).every(
      ({ replicas }) => replicas.length > 0 && replicas.every(({ state }) => state !== "down"),
    );
  }

  /** A replica that has not been heard since then is down. */
  services(since: number): ServiceHealth[] {
    return SERVICES.map((service) => {
      const replicas = [...this.#heard.values()]
        .filter(({ report }) => report.service === service)
        .map((heard) => replicaOf(heard, since))
        .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
      return { service, status: statusOf(replicas), replicas };
    });
  }
}
