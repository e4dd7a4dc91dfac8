import type { AffiliatedUser, GetAffiliatedRequest, GetAffiliatedResponse } from "@mcptt/proto/affiliation";
import { table } from "@mcptt/runtime";
import { type GroupState, unexpiredEntry } from "./state.ts";

function affiliatedIn(state: GroupState, user: string, now: number): AffiliatedUser[] {
  if (user) {
    const entry = unexpiredEntry(state, user, now);
    return entry ? [{ id: user, clients: entry.clients }] : [];
  }
  const unexpired = table.entries(state.members).filter(([, { expiresAt }]) => expiresAt > now);
  return unexpired.map(([id, { clients }]) => ({ id, clients }));
}

/** TS 24.379 6.3.6. */
export async function getAffiliated(
  { questions }: GetAffiliatedRequest,
  read: (group: string) => Promise<GroupState>,
  now: number,
): Promise<GetAffiliatedResponse> {
  const answers = questions.map(async ({ group, user }) => {
    const state = await read(group);
    return { users: affiliatedIn(state, user, now), revision: state.revision };
  });
  return { answers: await Promise.all(answers) };
}
