import { type Location, readLocation } from "@mcptt/mcptt";
import { type BodyPart, Message } from "@mcptt/proto/sip";
import { ifReadable } from "@mcptt/sip";
import type { CallState, Event } from "./call-state.ts";
import type { Step } from "./periods.ts";
import { groupOf } from "./storage.ts";

export const levelName = (level: string): string => (level === "in-peril" ? "imminent-peril" : level);

const locationIn = (part: BodyPart | undefined): Location | undefined =>
  part && ifReadable(() => readLocation(Message.create({ parts: [part] })));

/** A group's alerts and emergency outlive its calls. Those of a private call end with it. */
export function emergencySteps(
  subject: string,
  at: number,
  { $case, value }: Event,
  call: { id: string; state: CallState } | undefined,
): Step[] {
  const group = groupOf(subject);
  const where = group ? { group } : { call: call?.id };
  const emergency = { kind: "emergencies", subject, user: "", at } as const;
  const alert = (user: string): Step => ({ kind: "alerts", subject, user, at });
  switch ($case) {
    case "priorityRaised": {
      const level = levelName(value.level);
      const step: Step = {
        ...emergency,
        ends: (standing) => (standing.level === level ? undefined : { endedBy: value.user }),
        stands: (standing) => {
          const users = new Set(standing?.users as string[] | undefined).add(value.user);
          return { ...where, level, users: [...users] };
        },
      };
      return [step];
    }
    case "priorityCancelled":
      return [{ ...emergency, ends: () => ({ endedBy: value.by || undefined }) }];
    case "alertRaised": {
      const { user } = value;
      const location = locationIn(value.location);
      return [{ ...alert(user), stands: (standing) => ({ ...where, user, location: location ?? standing?.location }) }];
    }
    case "alertCancelled":
      return [{ ...alert(value.user), ends: () => ({ endedBy: value.by }) }];
    case "callEnded":
      if (group || !call?.state.alerted) return [];
      return [emergency, ...call.state.alerted.map(alert)].map((step) => ({ ...step, ends: () => ({}) }));
    default:
      return [];
  }
}
