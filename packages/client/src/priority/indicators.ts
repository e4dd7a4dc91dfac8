import { type Location, locationPart, type McpttInfo } from "@mcptt/mcptt";
import type { BodyPart } from "@mcptt/sip";
import type { RadioOptions } from "../options.ts";

export type Priority = "emergency" | "imminent-peril";

/** What a call asks for, when it starts or while it runs. */
export interface PriorityRequest {
  priority?: Priority;
  /** Raises an emergency alert with an emergency call. */
  alert?: boolean;
  location?: Location;
}

const RESOURCE_PRIORITIES = { emergency: "mcpttp.15", "imminent-peril": "mcpttp.8", normal: "mcpttp.0" };

/** TS 24.379 6.2.8.1.2 and 6.2.8.1.12. */
export const resourcePriority = ({ resourcePriorities }: RadioOptions, level: Priority | "normal"): string =>
  resourcePriorities?.[level] ?? RESOURCE_PRIORITIES[level];

/** 6.2.8.1.1 and 6.2.8.1.9. */
export function raising({ priority, alert = false }: PriorityRequest): McpttInfo {
  if (priority === "emergency") return { emergency: true, alert };
  if (alert) throw new TypeError('A call carries an alert only with the priority "emergency"');
  if (priority === "imminent-peril") return { imminentPeril: true };
  if (priority === undefined) return {};
  throw new TypeError(`The priority ${JSON.stringify(priority)} is neither "emergency" nor "imminent-peril"`);
}

/** 6.2.8.1.3 and 6.2.8.1.11. */
export const cancelling = (priority: Priority): McpttInfo =>
  priority === "emergency" ? { emergency: false } : { imminentPeril: false };

export const locationParts = (location: Location | undefined, emergency: boolean): BodyPart[] =>
  location ? [locationPart(location, { emergency })] : [];
