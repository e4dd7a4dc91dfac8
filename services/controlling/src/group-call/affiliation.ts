import type { AffiliatedUser } from "@mcptt/proto/affiliation";
import { streamAddress } from "@mcptt/runtime";
import type { Caller } from "../calls/call-invite.ts";
import type { CallDecision, CallStream } from "../stream.ts";

/** A caller that names no client stands for all of its user's. */
export const isCaller = ({ caller, client }: Caller, user: string, itsClient: string): boolean =>
  user === caller && (!client || client === itsClient);

/** TS 24.379 6.3.6. */
export const isAffiliated = (caller: Caller, affiliated: AffiliatedUser[]): boolean =>
  affiliated.some(({ id, clients }) => clients.some((client) => isCaller(caller, id, client)));

const ownerOf = ({ id }: CallDecision): string => streamAddress("affiliation", "group", id);

/** 9.2.2.3.7. The caller has passed 9.2.2.3.8: the group exists and lists the user. */
export function affiliateImplicitly(decision: CallDecision, { caller, client }: Caller): void {
  decision.signal(ownerOf(decision), {
    $case: "affiliatedByCall",
    value: { user: caller, clientId: client ?? caller },
  });
}

/** After any input: tells the affiliation service what its dynamic data (9.2.2.3.10) and late entry depend on. */
export function reportGroupStatus(decision: CallDecision, before: CallStream, revision: number | undefined): void {
  const { call, priority } = decision.state;
  if (call?.session === before.call?.session && priority?.level === before.priority?.level) return;
  const cancelled = decision.events.find((event) => event.$case === "priorityCancelled");
  const modifiedBy = priority?.users[0] ?? cancelled?.value.by ?? "";
  const value = { callOngoing: call !== undefined, priority: priority?.level ?? "", modifiedBy, revision };
  decision.signal(ownerOf(decision), { $case: "groupStatus", value });
  // A temporary group's call is on for its constituents too. No revision of theirs is known, so each has it reviewed.
  const theirs = { ...value, revision: revision === undefined ? undefined : Number.MAX_SAFE_INTEGER };
  for (const id of (call ?? before.call)?.rules.constituents ?? []) {
    if (!decision.router.homeOf(id))
      decision.signal(streamAddress("affiliation", "group", id), { $case: "groupStatus", value: theirs });
  }
}
