import { readInfo, warnings } from "@mcptt/mcptt";
import type { AffiliatedUser } from "@mcptt/proto/affiliation";
import { memberOf, Refusal, type RequestInput } from "@mcptt/runtime";
import { SipError, type SipMessage } from "@mcptt/sip";
import { type Caller, callerOf, checkFeatureTags } from "../calls/call-invite.ts";
import { affiliateImplicitly, isAffiliated } from "../group-call/affiliation.ts";
import { retrieveGroup } from "../group-call/group-document.ts";
import type { Sources } from "../sources.ts";
import type { CallStream } from "../stream.ts";
import type { Turn } from "../turn.ts";
import { applyPriority, sendMessage } from "./apply.ts";
import { askerOf, authoriseMessage, type PriorityChange } from "./request.ts";

/** A MESSAGE that raises or cancels an alert, or cancels the group's emergency or imminent peril. */
export interface Notification extends Caller {
  change: PriorityChange;
  audience: AffiliatedUser[];
}

/** TS 24.379 12.1.3.1 to 12.1.3.3: the checks. */
export async function gatherNotification(
  sources: Sources,
  id: string,
  stream: CallStream,
  request: SipMessage,
): Promise<Notification> {
  checkFeatureTags(request, "12.1.3.1", "12.1.3.1");
  const info = readInfo(request) ?? {};
  const sender = callerOf(info);
  if ((info.alert ?? info.emergency ?? info.imminentPeril) === undefined)
    throw new SipError(400, "MESSAGE has no indicator");
  const [group, profile] = await Promise.all([
    retrieveGroup(sources.directory, id),
    sources.directory.user(sender.caller),
  ]);
  if (group.disabled) throw new Refusal(warnings.groupDisabled, "6.3.5.2 5a");
  // 9.2.2.3.8 step 4: only a member can be affiliated implicitly.
  if (!memberOf(group, sender.caller)) throw new Refusal(warnings.notAffiliated, "12.1.3.1");
  const change = authoriseMessage(stream, request, info, askerOf(sender.caller, profile, group, sources), group);
  return { ...sender, change, audience: (await sources.affiliated({ group: id, user: "" })).users };
}

export function takeNotification(turn: Turn, { transaction }: RequestInput, notification: Notification): void {
  const { change, audience, caller, client } = notification;
  if (change.alert && !isAffiliated(notification, audience)) affiliateImplicitly(turn.decision, notification);
  applyPriority(turn, change, audience, client);
  turn.decision.respond(transaction, 200);
  // 6.3.3.1.20.
  if (change.alert !== undefined)
    sendMessage(turn, caller, { alert: change.alert, alertReceived: true, clientId: client });
}
