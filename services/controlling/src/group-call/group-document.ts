import { warnings } from "@mcptt/mcptt";
import type { Group, Member } from "@mcptt/proto/directory";
import { type Directory, memberOf, RETRY_AFTER, Refusal, Unavailable } from "@mcptt/runtime";

/** TS 24.379 6.3.5.2 steps 1 to 3. The directory's watch stream is the subscription. */
export async function retrieveGroup(directory: Pick<Directory, "group">, id: string): Promise<Group> {
  const group = await directory.group(id).catch((error: unknown) => {
    if (!(error instanceof Unavailable)) throw error;
    const warning = { ...warnings.groupDocumentUnavailable, status: 503 };
    throw new Refusal(warning, "6.3.5.2 3", { headers: { "retry-after": RETRY_AFTER }, cause: error.message });
  });
  if (!group) throw new Refusal(warnings.noGroupDocument, "6.3.5.2 2");
  return group;
}

/** 6.3.5.2 step 5. Returns the caller's entry. A re-join need not give a session type. */
export function checkGroup(group: Group, caller: string, sessionType: string | undefined): Member {
  if (group.disabled) throw new Refusal(warnings.groupDisabled, "6.3.5.2 5a");
  const member = memberOf(group, caller);
  if (!member) throw new Refusal(warnings.notMember, "6.3.5.2 5b");
  if (sessionType === undefined) return member;
  if (group.inviteMembers && sessionType !== "prearranged")
    throw new Refusal(warnings.groupIsPrearranged, "6.3.5.2 5c");
  if (!group.inviteMembers && sessionType !== "chat") throw new Refusal(warnings.groupIsChat, "6.3.5.2 5d");
  return member;
}
