import { type Filter, readFilter } from "@mcptt/mcptt";
import type { UserProfile } from "@mcptt/proto/directory";
import { Refusal, type RequestInput } from "@mcptt/runtime";
import { expiresOf, headerList, parseParameterised, SipError, type SipMessage, sameUri } from "@mcptt/sip";
import { expirationInterval } from "../presence.ts";
import { subjectOf } from "../subject.ts";
import { askForLogOff } from "../watchers.ts";
import { checkExists, checkMember } from "./handled-user.ts";
import { notifier } from "./notify.ts";
import type { Owned } from "./owned.ts";
import { GZIP } from "./roster-body.ts";
import { type GroupDecision, ROSTER } from "./state.ts";

/** The handled MCPTT ID. */
export interface Asker {
  user: string;
  /** Absent for another system's user. */
  profile: UserProfile | undefined;
  /** The sign-in of a client that came through the participating identity. Empty when a server asks. */
  binding: string;
}

export function takeSubscribe(
  decision: GroupDecision,
  input: RequestInput,
  asker: Asker,
  owned: Owned | undefined,
): void {
  const { id, state } = decision;
  const filter = readFilter(input.request);
  if (!filter) throw new SipError(400, "No filter that selects the group, the alias or the <tuple> of a user");
  // The filter of 9A.2.2.3.x is that of 9A.2.2.3.4, and every holder answers both. Only our own user's side is known to want less.
  const isResolution =
    state.isAlias && (!input.peer.address || expiresOf(input.request) === 0 || filter.tupleId === id);
  const wantsRoster = isResolution || !filter.tupleId || asker.binding;
  (wantsRoster ? subscribeToRoster : subscribeToEntry)(decision, input, filter, asker, owned);
}

function checkFilter({ id }: GroupDecision, { entity = id, tupleId }: Filter, tuples: string[], clause: string): void {
  if (entity === id && (!tupleId || tuples.some((one) => sameUri(tupleId, one)))) return;
  throw new Refusal(403, `${clause} condition 5`, { cause: "the filter selects another user or group" });
}

/** TS 24.379 9.2.2.3.4: a user's server watches that user's entry. */
function subscribeToEntry(
  decision: GroupDecision,
  input: RequestInput,
  filter: Filter,
  { user }: Asker,
  owned: Owned | undefined,
): void {
  const clause = `${subjectOf(decision.state).clause}.3.4`;
  checkFilter(decision, filter, [user], clause);
  expirationInterval(input.request, `${clause} 3`);
  checkMember(owned, user, clause);
  notifier.accept(decision, input, { topic: user, selector: "", subscriber: user, binding: "" });
}

const rosterClause = ({ state }: GroupDecision): string => (state.isAlias ? "9A.2.2.3.x" : "9.2.2.3.9");

const acceptsGzip = (request: SipMessage): boolean =>
  headerList(request, "accept-encoding")
    .map((coding) => parseParameterised(coding))
    .some(({ value, params }) => value.toLowerCase() === GZIP && Number(params.get("q") ?? 1) > 0);

export const mayWatchRoster = (owned: Owned, { user, profile, binding }: Asker): boolean =>
  !profile?.disabled && owned.mayWatchRoster(user, profile, binding !== "");

/** 9.2.2.3.9 and 9A.2.2.3.x: group dynamic data, or who holds an alias. */
function subscribeToRoster(
  decision: GroupDecision,
  input: RequestInput,
  filter: Filter,
  asker: Asker,
  owned: Owned | undefined,
): void {
  const { user, binding } = asker;
  const clause = rosterClause(decision);
  const { isAlias, ownerKind } = subjectOf(decision.state);
  checkFilter(decision, filter, isAlias ? [user, decision.id] : [], clause);
  const expires = expirationInterval(input.request, `${clause} 3`);
  checkExists(owned, clause);
  if (!mayWatchRoster(owned, asker)) throw new Refusal(403, `${clause} 5`);
  const selector = acceptsGzip(input.request) ? GZIP : "";
  notifier.accept(decision, input, { topic: ROSTER, selector, subscriber: user, binding });
  if (binding && expires !== 0) askForLogOff(decision, ownerKind, user, binding);
}

export function takeRefresh(decision: GroupDecision, input: RequestInput): void {
  const { topic } = notifier.subscriptionOf(decision.state, input);
  const clause = topic === ROSTER ? rosterClause(decision) : `${subjectOf(decision.state).clause}.3.4`;
  expirationInterval(input.request, `${clause} 3`);
  notifier.refresh(decision, input);
}
