import { warnings } from "@mcptt/mcptt";
import type { Group, Member } from "@mcptt/proto/directory";
import { type Directory, DocumentUnavailable, memberOf, RETRY_AFTER, Refusal, Unavailable } from "@mcptt/runtime";

/** These would ask the caller to repeat its INVITE with something that only our SUBSCRIBE lacked. */
const ASK_FOR_A_REPEAT = [401, 407, 421, 422, 423, 494];
const relayed = (status: number): number =>
  status < 400 || ASK_FOR_A_REPEAT.includes(status) ? warnings.groupDocumentUnavailable.status : status;

/** TS 24.379 6.3.5.2 steps 1 to 3. group-mgmt-client holds the subscription. */
export async function retrieveGroup(directory: Pick<Directory, "group">, id: string): Promise<Group> {
  const group = await directory.group(id).catch((error: unknown) => {
    if (!(error instanceof Unavailable)) throw error;
    const status = error instanceof DocumentUnavailable ? relayed(error.status) : 503;
    const headers = { "retry-after": status === 503 ? RETRY_AFTER : undefined };
    throw new Refusal({ ...warnings.groupDocumentUnavailable, status }, "6.3.5.2 3", { headers, cause: error.message });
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
