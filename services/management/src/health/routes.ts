import { setTimeout as sleep } from "node:timers/promises";
import { openRollCall, type RollCaller, type Service } from "@mcptt/runtime";
import { z } from "zod";
import type { Api } from "../admin-api/api.ts";
import type { Sql } from "../sql.ts";
import { Roster, serviceSchema, statusSchema } from "./roster.ts";

const PATIENCE_MS = 1000;
const LOOK_MS = 20;
/** Between requests, so that a replica's death has a time. */
const ROLL_CALL_MS = 10_000;

const healthSchema = z
  .object({
    status: statusSchema.describe("The worst of the services', or `down` without Postgres or NATS"),
    postgres: z.boolean().describe("Whether it answers"),
    nats: z.boolean().describe("Whether it answers. Without it, no replica is heard"),
    items: z.array(serviceSchema),
  })
  .meta({ id: "Health" });

type Health = z.output<typeof healthSchema>;

const answers = (question: Promise<unknown> | undefined): Promise<boolean> =>
  Promise.race([question?.then(() => true).catch(() => false) ?? false, sleep(PATIENCE_MS, false)]);

export function healthRoutes(api: Api, service: Service, sql: Sql): void {
  const roster = new Roster();
  let roll: RollCaller | undefined;
  openRollCall(service, (report) => roster.hear(report, Date.now())).then(
    (opened) => {
      roll = opened;
      roll.call();
    },
    (err: unknown) => service.log.warn({ err }, "cannot call the roll"),
  );
  setInterval(() => {
    roster.forgetOld(Date.now());
    roll?.call();
  }, ROLL_CALL_MS).unref();

  async function check(): Promise<Health> {
    const since = Date.now();
    roll?.call();
    const stores = Promise.all([answers(sql("SELECT 1")), answers(roll?.ping())]);
    // Counted, not timed: if this process stands still, the answers that wait for it are not late.
    for (let looks = PATIENCE_MS / LOOK_MS; looks > 0 && !roster.isComplete(since); looks--) await sleep(LOOK_MS);
    const [postgres, nats] = await stores;
    const items = roster.services(since);
    const statuses = [postgres && nats ? "ok" : "down", ...items.map(({ status }) => status)];
    const status = statusSchema.options.findLast((one) => statuses.includes(one)) ?? "ok";
    return { status, postgres, nats, items };
  }

  // Those who ask together share one roll call.
  let checking: Promise<Health> | undefined;
  api.route(
    {
      method: "GET",
      path: "/health",
      name: "getHealth",
      summary: "Ask every replica of every service how it is",
      response: healthSchema,
    },
    () =>
      (checking ??= check().finally(() => {
        checking = undefined;
      })),
  );
}
