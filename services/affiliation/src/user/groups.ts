import type { GetUserGroupsRequest, GetUserGroupsResponse } from "@mcptt/proto/affiliation";
import { type UserState, wantedGroups } from "./state.ts";

/** TS 24.379 9.2.2.2.11. */
export async function getUserGroups(
  { users }: GetUserGroupsRequest,
  read: (user: string) => Promise<UserState>,
): Promise<GetUserGroupsResponse> {
  const states = await Promise.all(users.map((user) => read(user)));
  return {
    users: states.map(({ clients }) => ({
      clients: Array.from(clients, ([clientId, entry]) => ({
        clientId: entry.signedInAs ?? clientId,
        groups: wantedGroups(entry),
      })),
    })),
  };
}
