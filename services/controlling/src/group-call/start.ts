import { warnings } from "@mcptt/mcptt";
import { Rules } from "@mcptt/proto/controlling_events";
import { memberOf, type RequestInput } from "@mcptt/runtime";
import { answerCaller, seatCaller } from "../calls/answer.ts";
import { inviteMembers } from "../calls/invitation.ts";
import { announcePriority, applyPriority, recordPriority } from "../priority/apply.ts";
import { callOf } from "../stream.ts";
import { reportProgress } from "../temporary-groups/responses.ts";
import type { Turn } from "../turn.ts";
import { placesOf } from "./admission.ts";
import { affiliateImplicitly } from "./affiliation.ts";
import type { Admitted, Stranded } from "./gather-invite.ts";
import { establish } from "./setup.ts";

/** TS 24.379 10.1.1.4.2 steps 8d and 8f, and 10.1.2.4.1.1. `reviewSetup` answers the caller of a prearranged call. */
export function startCall(turn: Turn, input: RequestInput, admitted: Admitted): void {
  const { decision } = turn;
  const { invite, group, change, reservation, invited, limited } = admitted;
  const chat = !group.inviteMembers;
  const requiredUsers = invited.flatMap(({ user }) =>
    !chat && user !== invite.caller && memberOf(group, user)?.required ? user : [],
  );
  decision.record({
    $case: "callStarted",
    value: {
      session: decision.newId(),
      initiator: invite.caller,
      anchor: { node: reservation.node, session: reservation.session },
      rules: Rules.create({
        ...group,
        chat,
        broadcast: !chat && invite.info.broadcast,
        hasRequired: group.members.some((member) => member.required),
      }),
      invitation: invite.invitation,
      required: [...new Set(requiredUsers)],
      // TNG1 (6.3.3.3) and TNG3 (6.3.3.5).
      requiredDueAt: requiredUsers.length > 0 ? decision.now + group.requiredTimeoutMs : 0,
      endsAt: group.maxDurationMs && decision.now + group.maxDurationMs,
    },
  });
  const isNews = recordPriority(turn, change, invite.invitation);
  seatMember(turn, input, admitted);
  inviteMembers(turn, invited, limited);
  if (isNews) announcePriority(turn, change, admitted.affiliated.users, invite.client, true);
  reportProgress(turn, { always: false });
  // TS 24.380 14.3.5: entering a chat call is no implicit floor request, unless it raises the priority.
  if (chat && !callOf(decision).awaitsController) establish(turn, { mayRequestFloor: change.raise !== undefined });
}

/** 10.1.1.4.2 steps 9e to 9i, and 10.1.1.4.5.1. */
export function joinCall(turn: Turn, input: RequestInput, admitted: Admitted): void {
  const { decision, legs } = turn;
  const { invite, change, rejoins } = admitted;
  const earlier = placesOf(callOf(decision), invite);
  legs.hangUp(earlier.map(({ leg }) => leg));
  for (const { leg, user } of earlier)
    decision.record({ $case: "memberLeft", value: { leg, user, reason: "called in again" } });
  applyPriority(turn, change, admitted.affiliated.users, invite.client);
  seatMember(turn, input, admitted);
  // An initiator who calls again before it has been answered is still the initiator.
  if (earlier.some(({ status }) => status === "calling")) return;
  const { established, rules } = callOf(decision);
  const exists = rejoins || rules.chat ? [] : [warnings.sessionExists];
  answerCaller(turn, admitted.caller.leg, {
    warnings: exists,
    mayRequestFloor: change.raise !== undefined && !rejoins,
  });
  // A call that has become a call for help waits for nobody, and can no longer be abandoned.
  if (change.raise && !established && !callOf(decision).awaitsController) establish(turn, { mayRequestFloor: false });
}

/** The emergency is recorded, and those who can be told are, though no call comes of it. */
export function refuseStranded(
  turn: Turn,
  { transaction }: RequestInput,
  { change, affiliated, invite, refusal }: Stranded,
): void {
  applyPriority(turn, change, affiliated.users, invite.client);
  turn.decision.refuse(transaction, refusal);
}

function seatMember(turn: Turn, input: RequestInput, { caller, invite, change }: Admitted): void {
  seatCaller(turn, input, caller, invite, change);
  if (caller.implicit) affiliateImplicitly(turn.decision, invite);
}
