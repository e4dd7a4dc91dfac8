import { readPresence, warnings } from "@mcptt/mcptt";
import { Refusal, type RequestInput, required } from "@mcptt/runtime";
import { SipError, TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { bounded, MAX_ALIASES_PER_USER } from "../limits.ts";
import { entityTagOf, expirationInterval, noSuchPublication, nothingPublished, soleTuple } from "../presence.ts";
import { subjectOf } from "../subject.ts";
import { changesFor } from "./candidate-list.ts";
import type { Parties } from "./originator.ts";
import type { UserDecision, UserState } from "./state.ts";
import { notifyAbout } from "./subscribe.ts";

/** Twice timer F. */
export const DEAFFILIATION_TIME = 2 * TRANSACTION_TIMEOUT;

/** Whose affiliations a PUBLISH changes. */
interface ServedClient {
  client: string;
  binding: string;
  /** The originating MCPTT ID, unless the client speaks for itself. */
  proxy: string;
}

/** TS 24.379 9.2.2.2.3 from step 5: a client's whole list of groups. Step 17 follows every input: see `tellOwners`. */
export function takePublish(decision: UserDecision, { request, transaction }: RequestInput, parties: Parties): void {
  const { state, now } = decision;
  const { clause, form, isAlias, entityTagPrefix } = subjectOf(state);
  const expires = expirationInterval(request, `${clause}.2.3 5`);
  const matched = entityTagOf(request);
  const matchedClient = matched && clientByEntityTag(state, matched, parties);
  const presence = readPresence(request, form);
  if (!presence && !matched && expires !== 0) throw nothingPublished(request);
  const tuple = soleTuple(presence, expires);

  // Steps 8 and 9. A publication that is ignored keeps its entity tag.
  const isIgnored = presence && presence.entity !== decision.id;
  const entityTag = (isIgnored && matched) || entityTagPrefix + decision.newId();
  decision.respond(transaction, 200, { headers: { expires, "sip-etag": entityTag } });
  if (isIgnored) return;

  // Steps 10 to 12.
  if (matchedClient && tuple && tuple.id !== matchedClient.client) {
    throw new SipError(400, "SIP-If-Match names the publication of another <tuple>");
  }
  const named = matchedClient || (tuple && clientByTupleId(state, bounded("client ID", tuple.id), parties));
  const served = named ? [named] : clientsOfSender(state, parties);

  // Steps 13 to 16.
  const deaffiliatingUntil = now + DEAFFILIATION_TIME;
  if (expires === 0) {
    for (const { client, proxy } of served.filter((one) => state.clients.has(one.client))) {
      decision.record({ $case: "clientWithdrew", value: { client, proxy, deaffiliatingUntil, loggedOff: false } });
    }
  } else {
    const target = required(named);
    const changes = tuple
      ? changesFor(state, tuple, isAlias ? MAX_ALIASES_PER_USER : parties.served.maxAffiliations)
      : { affiliating: [], deaffiliating: [] };
    const signedInAs =
      parties.servedBindings.find(({ id, clientId }) => id === target.binding && clientId !== target.client)
        ?.clientId ?? "";
    const times = { expiresAt: now + expires * 1000, deaffiliatingUntil };
    decision.record({
      $case: "clientPublished",
      value: { ...target, signedInAs, entityTag, ...changes, ...times, takeOver: tuple?.takeOver ?? false },
    });
  }

  // Steps 18 and 19. A refresh changes nothing that a subscriber sees.
  const clients = served.map(({ client }) => client);
  if (presence || expires === 0) notifyAbout(decision, clients, bounded("p-id", presence?.pId ?? ""));
}

function clientByEntityTag({ clients }: UserState, tag: string, { originator }: Parties): ServedClient {
  for (const [client, { binding, entityTag, proxyEntityTag }] of clients) {
    if (tag === entityTag) return { client, binding, proxy: "" };
    if (tag === proxyEntityTag) return { client, binding, proxy: originator.id };
  }
  throw noSuchPublication();
}

/** A tuple id need not be the client ID of a sign-in, but only the served user may make one up. */
function clientByTupleId({ clients }: UserState, client: string, parties: Parties): ServedClient {
  const { originator, senders, served, servedBindings } = parties;
  const binding =
    servedBindings.find(({ clientId }) => clientId === client) ??
    servedBindings.find(({ id }) => id === clients.get(client)?.binding) ??
    (originator.id === served.id ? (senders[0] ?? servedBindings.at(-1)) : undefined);
  if (!binding) throw new Refusal(warnings.userUnknown, "9.2.2.2.3 12", { cause: "the client is not signed in" });
  return { client, binding: binding.id, proxy: senders.some(({ id }) => id === binding.id) ? "" : originator.id };
}

/** A withdrawal that names no client is about the one that sent it, where there is no doubt which that is. */
function clientsOfSender({ clients }: UserState, parties: Parties): ServedClient[] {
  const [sender, other] = parties.senders;
  if (!sender || other || parties.originator.id !== parties.served.id) {
    throw new SipError(400, "Neither a <tuple> nor SIP-If-Match says which client withdraws");
  }
  return [...clients].flatMap(([client, { binding }]) => (binding === sender.id ? { client, binding, proxy: "" } : []));
}
