import {
  aliasForm,
  filterPart,
  ICSI,
  infoPart,
  MAX_RECIPIENTS,
  mediaTypes,
  readPresence,
  warnings,
} from "@mcptt/mcptt";
import type { Seat } from "@mcptt/proto/controlling_events";
import { ifAvailable, RETRY_AFTER, Refusal, type RequestInput } from "@mcptt/runtime";
import { canonicalUri, createRequest, isFinal, isSuccess, type SipMessage, TRANSACTION_TIMEOUT } from "@mcptt/sip";
import type { Call } from "../call.ts";
import { inviteMembers } from "../calls/invitation.ts";
import { endCall } from "../calls/release.ts";
import { reserveSeats } from "../calls/seats.ts";
import type { Sources } from "../sources.ts";
import { callOf } from "../stream.ts";
import type { Turn } from "../turn.ts";
import { partyOf } from "./gather.ts";

const STEP = "11.1.1.4.2 12a";

/** TS 24.379 9A.2.2.2.x: a fetch of who holds the alias. */
export function resolveAlias({ decision }: Turn, alias: string): void {
  const { initiator } = callOf(decision);
  const { router } = decision;
  const tag = decision.newId();
  const subscribe = createRequest(
    {
      method: "SUBSCRIBE",
      uri: router.controllingFor(alias),
      callId: decision.newCallId(),
      fromUri: router.identities["first-to-answer"],
      fromTag: tag,
    },
    {
      headers: {
        contact: `<sip:resolution@${router.domain}>`,
        "p-asserted-service": ICSI,
        expires: 0,
        accept: mediaTypes.presence,
        event: "presence",
      },
      parts: [infoPart({ requestUri: alias, callingUserId: initiator }), filterPart({ entity: alias })],
    },
  );
  decision.record({ $case: "aliasAsked", value: { alias, tag, giveUpAt: decision.now + TRANSACTION_TIMEOUT } });
  decision.send(subscribe, router.ownerOfAlias(alias));
}

export const isResolution = (call: Call | undefined, { method, toTag }: SipMessage): call is Call =>
  method === "NOTIFY" && toTag !== "" && toTag === call?.resolving?.tag;

/** Seats for the holders in a NOTIFY; nothing when there are no ports to be had. */
export async function gatherHolders(sources: Sources, call: Call, notify: SipMessage): Promise<Seat[] | undefined> {
  const activations = readPresence(notify, aliasForm)?.tuples.flatMap(({ id, affiliations }) =>
    affiliations.map(({ client }) => canonicalUri(client ?? id)),
  );
  const holders = [...new Set(activations)].filter((user) => user !== call.initiator).slice(0, MAX_RECIPIENTS);
  return holders.length > 0 ? (await ifAvailable(reserveSeats(sources, call, holders.map(partyOf))))?.seats : [];
}

/** 11.1.1.4.2 step 12b. */
export function takeHolders(turn: Turn, { transaction }: RequestInput, holders: Seat[] | undefined): void {
  turn.decision.respond(transaction, 200);
  if (holders?.length) inviteMembers(turn, holders, false);
  else giveUpOnAlias(turn, holders === undefined);
}

export function takeResolutionResponse(turn: Turn, response: SipMessage): void {
  const asked = response.fromTag === turn.decision.state.call?.resolving?.tag;
  if (asked && isFinal(response) && !isSuccess(response)) giveUpOnAlias(turn, response.status >= 500);
}

export function giveUpOnAlias(turn: Turn, unavailable: boolean): void {
  const refusal = unavailable
    ? new Refusal(503, STEP, { headers: { "retry-after": RETRY_AFTER } })
    : new Refusal(warnings.noCalledParty, STEP);
  endCall(turn, "the alias was not resolved", refusal);
}
