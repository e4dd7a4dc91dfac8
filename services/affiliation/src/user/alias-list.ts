import { aliasForm, readPresence, warnings } from "@mcptt/mcptt";
import { Refusal } from "@mcptt/runtime";
import { expiresOf, SipError, type SipMessage } from "@mcptt/sip";
import { bounded, MAX_ALIASES_PER_USER } from "../limits.ts";
import { expirationInterval } from "../presence.ts";
import type { Sources } from "../sender.ts";

/**
 * TS 24.379 9A.2.2.2.3: the profile's <FunctionalAliasList> is the aliases whose documents name the user.
 * Who may hold a partner's alias is for its owner to say.
 */
export async function checkAliasList({ directory, router }: Sources, user: string, request: SipMessage): Promise<void> {
  const presence = readPresence(request, aliasForm);
  if (presence?.entity !== user || expiresOf(request) === 0) return;
  expirationInterval(request, "9A.2.2.2.3 5");
  const ids = new Set(presence.tuples.flatMap(({ affiliations }) => affiliations.flatMap(({ group }) => group ?? [])));
  if (ids.size > MAX_ALIASES_PER_USER) throw new SipError(400, `More than ${MAX_ALIASES_PER_USER} functional aliases`);
  const ours = Array.from(ids, (id) => bounded("group ID", id)).filter((id) => !router.homeOf(id));
  const aliases = await Promise.all(ours.map((id) => directory.alias(id)));
  if (!aliases.every((alias) => alias?.users.includes(user)))
    throw new Refusal(warnings.mayNotChangeAlias, "9A.2.2.2.3");
}
