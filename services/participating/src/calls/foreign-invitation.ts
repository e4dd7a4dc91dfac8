import type { McpttInfo } from "@mcptt/mcptt";
import { ifAvailable, type RequestInput } from "@mcptt/runtime";
import type { Facts, Sources } from "../facts.ts";
import type { User } from "../user.ts";

/**
 * Our controlling function names the client that it invites. Another vendor's names none or, having copied the body
 * (TS 24.379 6.3.3.1.2), the caller's. Then a group's request is for the latest client that is affiliated to it.
 */
export async function chooseClient(
  sources: Sources,
  id: string,
  user: User,
  input: RequestInput,
  facts: Facts,
): Promise<Facts> {
  const { info } = facts;
  if (!info || !input.peer.flow || !sources.isTerminating(input.request.uri)) return facts;
  if (user.bindings.has(info.clientId ?? "") || info.alertReceived) return facts;
  return { ...facts, info: { ...info, clientId: await affiliatedClient(sources, id, user, info) } };
}

async function affiliatedClient(
  sources: Sources,
  id: string,
  { bindings }: User,
  { callingGroupId }: McpttInfo,
): Promise<string | undefined> {
  if (!callingGroupId || bindings.size < 2) return undefined;
  // The call matters more than which radio gets it.
  const clients = (await ifAvailable(sources.affiliationsOf(id))) ?? [];
  const affiliated = clients.filter(({ groups }) => groups.includes(callingGroupId));
  return [...bindings.keys()].findLast((client) => affiliated.some(({ clientId }) => clientId === client));
}
