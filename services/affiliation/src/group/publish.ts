import { type PresenceTuple, readPresence } from "@mcptt/mcptt";
import type { Group } from "@mcptt/proto/directory";
import { type RequestInput, required } from "@mcptt/runtime";
import { SipError, sameUri } from "@mcptt/sip";
import { bounded, MAX_CLIENTS_PER_USER } from "../limits.ts";
import { entityTagOf, expirationInterval, noSuchPublication, nothingPublished, soleTuple } from "../presence.ts";
import { setEntry } from "./entries.ts";
import { checkMember, handledUser } from "./handled-user.ts";
import { type GroupDecision, unexpiredEntry } from "./state.ts";
import { notifyAbout } from "./subscribe.ts";

const CLAUSE = "9.2.2.3.3";

/** TS 24.379 9.2.2.3.3: a user's server says which of the user's clients are affiliated. */
export function takePublish(decision: GroupDecision, input: RequestInput, group: Group | undefined): void {
  const { request, transaction } = input;
  const user = handledUser(input, CLAUSE);
  const expires = expirationInterval(request, `${CLAUSE} 3`);
  const entry = unexpiredEntry(decision.state, user, decision.now);
  // Whoever has been taken off the group must still be able to leave it.
  if (expires !== 0 || !entry) checkMember(group, user, CLAUSE);

  const matched = entityTagOf(request);
  if (matched && matched !== entry?.entityTag) throw noSuchPublication();
  const presence = readPresence(request);
  if (!presence && !matched && expires !== 0) throw nothingPublished(request);
  const tuple = soleTuple(presence, expires);

  // Steps 6 to 8. A publication that is ignored keeps its entity tag.
  const isIgnored = (presence && presence.entity !== decision.id) || (tuple && !sameUri(tuple.id, user));
  const entityTag = (isIgnored && matched) || decision.newId();
  decision.respond(transaction, 200, { headers: { expires, "sip-etag": entityTag } });
  if (isIgnored) return;

  // Steps 10 and 11. A user with no client is not affiliated.
  const clients = expires === 0 ? [] : tuple ? clientsOf(tuple) : required(entry).clients;
  if (clients.length > 0) {
    const expiresAt = decision.now + expires * 1000;
    setEntry(decision, user, { clients, expiresAt, entityTag });
  } else if (entry) {
    setEntry(decision, user, undefined);
  }
  // Steps 12 and 13.
  notifyAbout(decision, user, bounded("p-id", presence?.pId ?? ""));
}

function clientsOf({ affiliations }: PresenceTuple): string[] {
  const clients = new Set(affiliations.map(({ client = "" }) => bounded("client ID", client)));
  if (clients.has("")) throw new SipError(400, "<affiliation> has no client");
  if (clients.size > MAX_CLIENTS_PER_USER) throw new SipError(400, `More than ${MAX_CLIENTS_PER_USER} clients`);
  return [...clients];
}
