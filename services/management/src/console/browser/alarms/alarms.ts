import type { Situation } from "../server/situation.ts";
import type { Alert, Level } from "../server/types.ts";

/** An emergency, an imminent peril or an alert. */
export interface Alarm extends Pick<Alert, "group" | "call" | "location" | "since"> {
  key: string;
  label: string;
  level: Level;
  users: string[];
  /** Each must be acknowledged: a second user in the same emergency is news. */
  causes: string[];
}

/** Emergencies before perils, and then newest first. */
export function alarmsIn({ alerts, emergencies }: Situation): Alarm[] {
  return [
    ...alerts.map((alert) => ({
      ...alert,
      label: "Emergency alert",
      level: "emergency" as const,
      users: [alert.user],
    })),
    ...emergencies.map((one) => ({ ...one, label: one.level === "emergency" ? "Emergency" : "Imminent peril" })),
  ]
    .map((alarm) => {
      const what = [alarm.label, alarm.group, alarm.call, alarm.since].join(" ");
      const causes = [what, ...alarm.users.map((user) => `${what} ${user}`)];
      return { ...alarm, key: causes.join(), causes };
    })
    .sort((a, b) => a.level.localeCompare(b.level) || b.since.localeCompare(a.since));
}
