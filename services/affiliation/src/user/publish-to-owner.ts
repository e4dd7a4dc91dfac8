import { presencePart, readPresence } from "@mcptt/mcptt";
import { type ResponseInput, table } from "@mcptt/runtime";
import { isFinal, isSuccess, MAX_EXPIRES } from "@mcptt/sip";
import { subjectOf } from "../subject.ts";
import { sendToOwner } from "./owner-request.ts";
import { clientsWith, isWanted, nameAtOwner, type Owner, type UserDecision } from "./state.ts";
import { notifyAbout } from "./subscribe.ts";
import { subscribeToOwner, unsubscribeFromOwner } from "./subscribe-to-owner.ts";

const WITHDRAWAL_RETRY = 5000;
const OFFER_TIME = 60_000;

/** While a PUBLISH is unanswered no other may be sent (RFC 3903 4), so nothing is due. */
export const nextPublishingTime = ({ pending, publishAt }: Owner): number => (pending ? 0 : publishAt);

/**
 * TS 24.379 9.2.2.2.3 step 17. It runs after every input and publishes what is wanted by then, so changes that race
 * end in the last one.
 */
export function tellOwners(decision: UserDecision): void {
  for (const [group, owner] of table.entries(decision.state.owners)) {
    const isDue = owner.changed || (owner.publishAt !== 0 && owner.publishAt <= decision.now);
    if (isDue && !owner.pending) publishToOwner(decision, group, owner);
  }
}

/** TS 24.379 9.2.2.2.6. Expires 0 erases every client, so it is kept for when the last has left. */
function publishToOwner(decision: UserDecision, group: string, owner: Owner): void {
  const clients = clientsWith(decision.state, group, isWanted);
  const isLeaving = clients.length === 0;
  // In this order each costs one NOTIFY, where the other order would cost two.
  if (isLeaving && owner.subscription) unsubscribeFromOwner(decision, owner.subscription);
  const pId = decision.newId();
  const { isAlias, form } = subjectOf(decision.state);
  const listed =
    isAlias && !isLeaving ? [decision.id] : [...new Set(clients.map((client) => nameAtOwner(decision.state, client)))];
  const takers = clientsWith(
    decision.state,
    group,
    ({ status, takeOver }) => status === "affiliating" && takeOver === true,
  );
  const tuples = [{ id: decision.id, affiliations: listed.map((client) => ({ client })), takeOver: takers.length > 0 }];
  const body = presencePart({ entity: group, pId, tuples }, form);
  sendToOwner(decision, group, {
    method: "PUBLISH",
    fromTag: pId,
    body,
    headers: { expires: isLeaving ? 0 : MAX_EXPIRES },
  });
  const subscription = isLeaving || owner.subscription ? undefined : subscribeToOwner(decision, group);
  decision.record({ $case: "publishedToOwner", value: { group, clients, pId, subscription } });
}

/** 9.2.2.2.6: a refusal or a timeout drops the group from every client. */
export function takePublishResponse(decision: UserDecision, { response }: ResponseInput): void {
  const { toUri: group, status } = response;
  const owner = table.get(decision.state.owners, group);
  if (!owner?.pending || owner.pId !== response.fromTag || !isFinal(response)) return;
  const wasWithdrawal = owner.pending === "withdrawal";
  const isWantedAgain = clientsWith(decision.state, group, isWanted).length > 0;
  if (isSuccess(response) && (!wasWithdrawal || isWantedAgain)) {
    decision.record({ $case: "ownerAccepted", value: { group } });
    return;
  }
  const losers = clientsWith(decision.state, group);
  const askers = clientsWith(decision.state, group, isWanted);
  // After a timeout the owner may have acted all the same, and would call a user who was told otherwise.
  const isInDoubt = status === 408 || (status >= 500 && status < 600);
  if (isInDoubt || (owner.mayListUser && !wasWithdrawal)) {
    const withdrawAt = decision.now + (wasWithdrawal ? WITHDRAWAL_RETRY : 0);
    decision.record({ $case: "ownerFailed", value: { group, status, withdrawAt } });
  } else {
    decision.record({ $case: "ownerLeft", value: { group, status } });
  }
  if (
    readPresence(response, subjectOf(decision.state).form)?.tuples[0]?.affiliations[0]?.status === "take-over-possible"
  ) {
    decision.record({ $case: "takeOverOffered", value: { group, clients: askers, until: decision.now + OFFER_TIME } });
  }
  notifyAbout(decision, losers);
}
