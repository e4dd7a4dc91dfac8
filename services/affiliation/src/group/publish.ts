import { type PresenceTuple, readPresence } from "@mcptt/mcptt";
import { type RequestInput, required } from "@mcptt/runtime";
import { SipError, sameUri } from "@mcptt/sip";
import { bounded, MAX_CLIENTS_PER_USER } from "../limits.ts";
import { entityTagOf, expirationInterval, noSuchPublication, nothingPublished, soleTuple } from "../presence.ts";
import { subjectOf } from "../subject.ts";
import { setEntry } from "./entries.ts";
import { checkMember } from "./handled-user.ts";
import { notifyAbout } from "./notify.ts";
import type { Owned } from "./owned.ts";
import { type GroupDecision, unexpiredEntry } from "./state.ts";
import type { Asker } from "./subscribe.ts";
import { makeRoom } from "./take-over.ts";

/** TS 24.379 9.2.2.3.3: a user's server says which of the user's clients are affiliated. */
export function takePublish(
  decision: GroupDecision,
  input: RequestInput,
  asker: Asker,
  owned: Owned | undefined,
): void {
  const { request, transaction } = input;
  const { user } = asker;
  const { clause, form, isAlias } = subjectOf(decision.state);
  const expires = expirationInterval(request, `${clause}.3.3 3`);
  const entry = unexpiredEntry(decision.state, user, decision.now);
  // Whoever has been taken off the group must still be able to leave it.
  if (expires !== 0 || !entry) checkMember(owned, user, `${clause}.3.3`);

  const matched = entityTagOf(request);
  if (matched && matched !== entry?.entityTag) throw noSuchPublication();
  const presence = readPresence(request, form);
  if (!presence && !matched && expires !== 0) throw nothingPublished(request);
  const tuple = soleTuple(presence, expires);

  // Steps 6 to 8. A publication that is ignored keeps its entity tag.
  const isIgnored = (presence && presence.entity !== decision.id) || (tuple && !isAbout(decision, tuple, user));
  const entityTag = (isIgnored && matched) || decision.newId();
  decision.respond(transaction, 200, { headers: { expires, "sip-etag": entityTag } });
  if (isIgnored) return;

  // Steps 10 and 11. A user with no client is not affiliated.
  const clients =
    expires === 0
      ? []
      : tuple
        ? isAlias
          ? tuple.affiliations.slice(0, 1).map(() => user)
          : clientsOf(tuple)
        : required(entry).clients;
  if (clients.length > 0) {
    if (!entry) makeRoom(decision, required(owned), asker, tuple?.takeOver);
    const expiresAt = decision.now + expires * 1000;
    setEntry(decision, user, { clients, expiresAt, entityTag });
  } else if (entry) {
    setEntry(decision, user, undefined);
  }
  // Steps 12 and 13.
  notifyAbout(decision, user, bounded("p-id", presence?.pId ?? ""));
}

/** The tuple of an alias may be named for the alias, and then only its elements name the user. */
function isAbout({ id, state }: GroupDecision, tuple: PresenceTuple, user: string): boolean {
  if (!state.isAlias) return sameUri(tuple.id, user);
  const isNamed = sameUri(tuple.id, user) || sameUri(tuple.id, id);
  return isNamed && tuple.affiliations.every(({ client = user }) => sameUri(client, user));
}

function clientsOf({ affiliations }: PresenceTuple): string[] {
  const clients = new Set(affiliations.map(({ client = "" }) => bounded("client ID", client)));
  if (clients.has("")) throw new SipError(400, "<affiliation> has no client");
  if (clients.size > MAX_CLIENTS_PER_USER) throw new SipError(400, `More than ${MAX_CLIENTS_PER_USER} clients`);
  return [...clients];
}
