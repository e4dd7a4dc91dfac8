import { Rules } from "@mcptt/proto/controlling_events";
import type { RequestInput } from "@mcptt/runtime";
import { seatCaller } from "../calls/answer.ts";
import { inviteMembers } from "../calls/invitation.ts";
import { recordPriority } from "../priority/apply.ts";
import type { Turn } from "../turn.ts";
import { resolveAlias } from "./alias.ts";
import type { PrivateAdmission } from "./gather.ts";

/** TS 24.379 11.1.1.4.2 steps 9 to 12. */
export function startPrivateCall(turn: Turn, input: RequestInput, admission: PrivateAdmission): void {
  const { decision, policy } = turn;
  const { type, invite, change, reservation, alias } = admission;
  const ambient = type === "ambient-listening";
  // Whoever answers first gets the call, so no radio may answer by itself; and the heard radio always does.
  const privAnswerMode = ambient ? "Auto" : type === "first-to-answer" ? "Manual" : invite.invitation.privAnswerMode;
  const invitation = { ...invite.invitation, privAnswerMode };
  const { maxDurationMs, hangTimeMs, maxTalkTimeMs } = policy.privateCalls;
  decision.record({
    $case: "callStarted",
    value: {
      session: decision.newId(),
      initiator: invite.caller,
      anchor: { node: reservation.node, session: reservation.session },
      rules: Rules.create({
        privateType: type,
        ambientType: ambient ? invite.info.ambientType : "",
        fullDuplex: !invite.offer.floor,
        noTalkLimit: ambient,
        heldFloor: ambient,
        maxDurationMs,
        hangTimeMs,
        maxTalkTimeMs,
      }),
      invitation,
      required: [],
      requiredDueAt: 0,
      endsAt: maxDurationMs && decision.now + maxDurationMs,
    },
  });
  recordPriority(turn, change, invitation);
  seatCaller(turn, input, admission.caller, invite, change);
  if (alias) resolveAlias(turn, alias);
  else inviteMembers(turn, admission.invited, false);
}
