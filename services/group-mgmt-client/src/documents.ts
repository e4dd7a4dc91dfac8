import { DirectoryServiceService, type GetDocumentsRequest, type GetDocumentsResponse } from "@mcptt/proto/directory";
import type { Directory, RpcClient } from "@mcptt/runtime";

async function existing<Document>(wanted: Promise<Document | undefined>[]): Promise<Document[]> {
  return (await Promise.all(wanted)).filter((document) => document !== undefined);
}

export async function getDocuments(
  cache: Directory,
  management: RpcClient,
  request: GetDocumentsRequest,
): Promise<GetDocumentsResponse> {
  // The asker has heard of a change that this replica has not, and would keep a stale answer for good.
  if ((request.minPosition ?? 0) > (cache.position ?? 0)) {
    return management.call(DirectoryServiceService.getDocuments, request);
  }
  const [users, groups, aliases] = await Promise.all([
    existing([
      ...request.users.map((id) => cache.user(id)),
      ...request.publicIds.map((id) => cache.userByPublicId(id)),
    ]),
    existing(request.groups.map((id) => cache.group(id))),
    existing(request.aliases.map((id) => cache.alias(id))),
  ]);
  return { users: [...new Map(users.map((user) => [user.id, user])).values()], groups, aliases, unanswered: [] };
}
