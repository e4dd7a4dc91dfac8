import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { useLiveList } from "./live-list.ts";
import { type Loaded, useResource } from "./resource.ts";
import type { Alert, Call, Emergency, Health } from "./types.ts";

const HEALTH_INTERVAL_MS = 3000;

/** What every page knows. Lists are oldest first. */
export interface Situation {
  calls: Call[];
  alerts: Alert[];
  emergencies: Emergency[];
  health: Loaded<Health>;
  /** Why the lists may be out of date. */
  error?: string | undefined;
}

export const SituationContext = createContext<Situation>({ calls: [], alerts: [], emergencies: [], health: {} });
export const useSituation = (): Situation => useContext(SituationContext);

export function useFollowedSituation(): Situation {
  const calls = useLiveList("calls", { live: true });
  const alerts = useLiveList("alerts");
  const emergencies = useLiveList("emergencies");
  const health = useResource<Health>("health", { everyMs: HEALTH_INTERVAL_MS });
  return {
    calls: calls.value ?? [],
    alerts: alerts.value ?? [],
    emergencies: emergencies.value ?? [],
    health,
    error:
      alerts.error ??
      emergencies.error ??
      calls.error ??
      (health.value?.postgres === false ? "Postgres does not answer." : undefined),
  };
}
