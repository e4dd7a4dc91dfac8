import type { McpttInfo } from "@mcptt/mcptt";
import { type Input, isInitialRequest, Unavailable } from "@mcptt/runtime";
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
  input: Input,
  facts: Facts,
): Promise<Facts> {
  const { info } = facts;
  if (!info || !isInitialRequest(input) || !input.peer.flow || !sources.isTerminating(input.request.uri)) return facts;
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
  try {
    const affiliated = (await sources.affiliationsOf(id)).filter(({ groups }) => groups.includes(callingGroupId));
    return [...bindings.keys()].findLast((client) => affiliated.some(({ clientId }) => clientId === client));
  } catch (error) {
    // The call matters more than which radio gets it.
    if (error instanceof Unavailable) return undefined;
    throw error;
  }
}
