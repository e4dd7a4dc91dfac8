import type { McpttInfo } from "@mcptt/mcptt";
import type { ResourcePriorities } from "../policy.ts";
import type { CallStream, Level } from "../stream.ts";

/** How mcptt-info tells the group's state to a client that last heard `known`. `user` is whose alert it may carry. */
export function indicators({ priority, alerts }: CallStream, user: string, known = ""): McpttInfo {
  if (priority?.level === "emergency") return { emergency: true, alert: alerts.includes(user) };
  if (priority) return { imminentPeril: true };
  return known === "emergency" ? { emergency: false } : known ? { imminentPeril: false } : {};
}

export const resourcePriority = (priorities: ResourcePriorities, level: Level | undefined): string =>
  `${priorities.namespace}.${priorities[level ?? "normal"]}`;
