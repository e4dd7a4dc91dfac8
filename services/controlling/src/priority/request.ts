import { findLocationPart, infoPart, type McpttInfo, warnings } from "@mcptt/mcptt";
import type { Correction } from "@mcptt/proto/controlling_events";
import type { Group, UserProfile } from "@mcptt/proto/directory";
import { groupAllows, Refusal } from "@mcptt/runtime";
import { type BodyPart, headerList, parseUri, type SipMessage } from "@mcptt/sip";
import type { ResourcePriorities } from "../policy.ts";
import type { Sources } from "../sources.ts";
import type { CallStream, Level } from "../stream.ts";

/** What a request may do to the group's emergency, imminent peril and alerts. */
export interface PriorityChange {
  user: string;
  raise?: Level;
  cancel?: Level;
  /** True raises an alert, and false cancels that of `originatedBy`. */
  alert?: boolean;
  originatedBy?: string;
  /** Part of it was not granted: the 200 has warning 149, and an INFO follows with this. */
  correction?: Correction;
  location?: BodyPart;
  timeLimitMs: number;
}

export interface Asker {
  user: string;
  /** Whether the profile has the first permission, and the group the second. */
  may(permission: string, inGroup?: string): boolean;
}

export const isForeign = (user: string, profile: UserProfile | undefined, { router }: Sources): boolean =>
  !profile && parseUri(user).host !== router.domain;

/** Another system vouches for its own users' calls for help. Anything else needs a profile of ours. */
export function askerOf(user: string, profile: UserProfile | undefined, group: Group, sources: Sources): Asker {
  const foreign = isForeign(user, profile, sources);
  return {
    user,
    may(permission, inGroup) {
      if (inGroup && !groupAllows(group, user, inGroup)) return false;
      return foreign ? inGroup !== undefined : profile?.allow.includes(permission) === true;
    },
  };
}

/** Another server's function has checked its user. Our own `group`, if it is the one being changed, must still allow it. */
export const serverAsker = (user: string, group: Group | undefined): Asker => ({
  user,
  may: (_permission, inGroup) => !group || !inGroup || groupAllows(group, user, inGroup),
});

export const asksForPriority = ({ emergency, imminentPeril, alert }: McpttInfo): boolean =>
  emergency !== undefined || imminentPeril !== undefined || alert === true;

const unauthorised = (step: string, info: McpttInfo): Refusal => new Refusal(403, step, { parts: [infoPart(info)] });
const mayAlert = (asker: Asker): boolean => asker.may("activate-emergency-alert", "MCPTT-emergency-alert");

/** TS 24.379 6.3.3.1.17. MCOP puts a false alert-ind in every INVITE, so that is tolerated. */
function checkCombination({ emergency, imminentPeril, alert }: McpttInfo): void {
  const alertFits = emergency ? alert !== undefined : !alert;
  if (!alertFits || (imminentPeril !== undefined && emergency !== undefined)) {
    throw new Refusal(warnings.invalidCombination, "6.3.3.1.17");
  }
}

/** 6.3.3.1.13 and 6.3.3.1.14, for an INVITE. In an initial one, a false indicator cancels nothing. */
export function authoriseInvite(
  stream: CallStream,
  request: SipMessage,
  info: McpttInfo,
  asker: Asker,
  timeLimitMs: number,
): PriorityChange {
  checkCombination(info);
  const change = { user: asker.user, location: findLocationPart(request), timeLimitMs };
  if (info.emergency) {
    if (!asker.may("emergency-group-call", "MCPTT-emergency-call")) {
      throw unauthorised("6.3.3.1.13.2", { emergency: false, alert: false });
    }
    if (info.alert && !mayAlert(asker))
      return { ...change, raise: "emergency", correction: { emergency: true, alert: false } };
    return { ...change, raise: "emergency", alert: info.alert || undefined };
  }
  if (info.imminentPeril) {
    if (!asker.may("imminent-peril-call", "imminent-peril-call"))
      throw unauthorised("6.3.3.1.13.5", { imminentPeril: false });
    if (stream.priority?.level === "emergency")
      return { ...change, correction: { emergency: true, imminentPeril: false } };
    return { ...change, raise: "in-peril" };
  }
  if (!request.toTag) return change;

  const cancel = authoriseCancel(stream, info, asker);
  const { originatedBy = asker.user } = info;
  if (info.emergency !== false || info.alert !== false || !stream.alerts.includes(originatedBy))
    return { ...change, cancel };
  if (asker.may("cancel-emergency-alert")) return { ...change, cancel, alert: false, originatedBy };
  return { ...change, cancel, correction: { emergency: false, alert: true } };
}

/** 12.1.3.1 to 12.1.3.3, for a MESSAGE. */
export function authoriseMessage(
  stream: CallStream,
  request: SipMessage,
  info: McpttInfo,
  asker: Asker,
  group: Group,
): PriorityChange {
  if (info.emergency || info.imminentPeril) throw new Refusal(warnings.invalidCombination, "6.3.3.1.17");
  if (info.alert && !mayAlert(asker)) throw unauthorised("6.3.3.1.13.1", { alert: false });
  if (info.alert === false && !asker.may("cancel-emergency-alert")) throw unauthorised("6.3.3.1.13.3", { alert: true });
  return {
    user: asker.user,
    cancel: info.alert ? undefined : authoriseCancel(stream, info, asker),
    alert: info.alert,
    originatedBy: info.alert === false ? (info.originatedBy ?? asker.user) : undefined,
    location: findLocationPart(request),
    timeLimitMs: group.emergencyTimeLimitMs,
  };
}

/** 6.3.3.1.13.4 and 6.3.3.1.13.6. Cancelling a state that the group is not in changes nothing. */
function authoriseCancel({ priority, call }: CallStream, info: McpttInfo, asker: Asker): Level | undefined {
  if (info.emergency === false && priority?.level === "emergency") {
    if (!asker.may("cancel-group-emergency")) throw unauthorised("6.3.3.1.13.4", { emergency: true });
    const talker = call?.participants.get(call.talker ?? "")?.user;
    if (talker && talker !== asker.user && priority.users.includes(talker))
      throw unauthorised("10.1.1.4.7", { emergency: true });
    return priority.level;
  }
  if (info.imminentPeril !== false || priority?.level !== "in-peril") return undefined;
  if (!asker.may("cancel-imminent-peril")) throw unauthorised("6.3.3.1.13.6", { imminentPeril: true });
  return priority.level;
}

/** Whether Resource-Priority is above what any of `levels` allows. */
export function isRaised(request: SipMessage, levels: (string | undefined)[], priorities: ResourcePriorities): boolean {
  if (levels.includes("emergency")) return false;
  const values = headerList(request, "resource-priority").flatMap((list) => list.split(","));
  const asked = Math.max(...values.map((value) => Number(/^\s*mcptt[pq]\.(\d+)\s*$/i.exec(value)?.[1] ?? -1)));
  return (
    asked >=
    (levels.includes("in-peril") ? priorities.emergency : Math.min(priorities.emergency, priorities["in-peril"]))
  );
}

/** 6.3.3.1.19: a raised value needs a request or a state that matches it. */
export function checkResourcePriority(
  request: SipMessage,
  levels: (string | undefined)[],
  priorities: ResourcePriorities,
): void {
  if (isRaised(request, levels, priorities))
    throw new Refusal(403, "6.3.3.1.19", { cause: "Resource-Priority is above the call's" });
}
