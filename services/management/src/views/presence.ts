import { GroupEvent } from "@mcptt/proto/affiliation_events";
import type { PublishedEvent } from "@mcptt/proto/history";
import { UserEvent } from "@mcptt/proto/participating_events";
import type { Step } from "./periods.ts";
import { idOf } from "./storage.ts";

export function affiliationSteps({ stream, at, data }: PublishedEvent): Step[] {
  const { event } = GroupEvent.decode(data);
  if (event?.$case !== "memberAffiliated" && event?.$case !== "memberDeaffiliated") return [];
  const { $case, value } = event;
  const step = { kind: "affiliations", subject: stream, user: value.user, at } as const;
  if ($case === "memberDeaffiliated") return [{ ...step, ends: () => ({}) }];
  return [{ ...step, stands: () => ({ group: idOf(stream), user: value.user, clients: value.clients }) }];
}

export function signInSteps({ stream, at, data }: PublishedEvent): Step[] {
  const { event } = UserEvent.decode(data);
  if (event?.$case !== "clientAuthorised" && event?.$case !== "clientLoggedOff") return [];
  const { $case, value } = event;
  const step = { kind: "sign-ins", subject: value.clientId, user: idOf(stream), at } as const;
  if ($case === "clientLoggedOff") return [{ ...step, ends: () => ({ reason: value.reason, endedBy: value.by }) }];
  return [{ ...step, stands: () => ({ user: step.user, client: value.clientId, publicId: value.publicId }) }];
}
