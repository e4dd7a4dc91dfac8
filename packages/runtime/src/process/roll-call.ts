import { hostname } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import { Report } from "@mcptt/proto/health";
import { connectNats } from "../bus/connection.ts";
import type { Service } from "./service.ts";

// The roll call has connections of its own, so that a service that needs no bus is neither held up nor unready for it.

const GOODBYE_WAIT = 100;

export interface RollCaller {
  call(): void;
  /** Resolves if NATS answers. */
  ping(): Promise<unknown>;
}

const subjectsOf = ({ settings: { MCPTT_BUS_PREFIX: prefix } }: Service): { calls: string; reports: string } => ({
  calls: `${prefix}.health.roll-call`,
  reports: `${prefix}.health.report`,
});

/** Tells management that this process exists, and how it is whenever it asks. */
export async function answerRollCalls(
  service: Service,
  state: () => Pick<Report, "ready" | "partitions">,
): Promise<void> {
  const { MCPTT_REPLICA: replica = hostname(), MCPTT_HEALTH_LISTEN: health } = service.settings;
  const { calls, reports } = subjectsOf(service);
  const connection = await connectNats(service);
  const self = {
    service: service.name,
    replica,
    healthPort: health?.port ?? 0,
    startedAtMs: Math.round(performance.timeOrigin),
  };
  let leaving = false;
  const report = (): void => {
    if (!connection.isClosed()) connection.publish(reports, Report.encode({ ...self, ...state(), leaving }).finish());
  };
  connection.subscribe(calls, { callback: report });
  report();
  service.onStop(() => {
    leaving = true;
    report();
    // Without NATS the flush would hold up the steps that follow.
    return Promise.race([connection.flush(), delay(GOODBYE_WAIT)]);
  });
}

/** `hear` gets every report, whoever has called for it. */
export async function openRollCall(service: Service, hear: (report: Report) => void): Promise<RollCaller> {
  const { calls, reports } = subjectsOf(service);
  const connection = await connectNats(service);
  connection.subscribe(reports, {
    callback(error, { data }) {
      try {
        if (error) throw error;
        hear(Report.decode(data));
      } catch (err) {
        service.log.error({ err }, "dropped a health report");
      }
    },
  });
  return {
    call: () => void (connection.isClosed() || connection.publish(calls)),
    ping: () => connection.rtt(),
  };
}
