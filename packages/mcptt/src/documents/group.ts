import { Group, Member } from "@mcptt/proto/directory";
import { type BodyPart, SipError } from "@mcptt/sip";
import type { XmlElement } from "../xml/read.ts";
import { readRules } from "./rules.ts";
import { identityIn, isTrue, millisecondsIn, numberIn, rootOf, select } from "./values.ts";

const INITIATE = "initiate-conference";
const JOIN = "join-handling";
export const MAX_TALKERS = 8;
export const MAX_CONSTITUENTS = 64;
const MAX_REQUIRED_TIMEOUT = 120_000;
const TNG1 = "timeout-for-acknowledgement-of-required-members";

/** TS 24.379 6.3.5.3 and 6.3.5.4: initiating needs MCPTT speech to be listed, and joining only that it is not left out. */
function membersOf(service: XmlElement): Pick<Group, "members" | "allow"> {
  if (select(service, "list", "external").length > 0) throw new SipError(400, "<list> has an <external> list");
  const hasSpeech = select(service, "supported-services", "service", "group-media", "mcptt-speech").length > 0;
  const joinable = hasSpeech || select(service, "supported-services").length === 0;
  const actionsOf = readRules(service);
  const entries = new Map(
    select(service, "list", "entry").map((entry) => [identityIn(entry.attributes.get("uri"), "An <entry>"), entry]),
  );
  const listed = Array.from(entries, ([id, entry]) => ({ id, entry, actions: new Set(actionsOf(id)) }));
  const permissions = (actions: Set<string> | undefined): string[] =>
    [...(actions ?? [])].filter((name) => name !== INITIATE && name !== JOIN);
  const common = new Set(
    permissions(listed[0]?.actions).filter((name) => listed.every(({ actions }) => actions.has(name))),
  );
  const members = listed.map(({ id, entry, actions }) => {
    const names = permissions(actions).filter((name) => !common.has(name));
    return Member.create({
      id,
      priority: numberIn(select(entry, "user-priority"), 255) ?? 1,
      required: isTrue(select(entry, "required")),
      receiveOnly: isTrue(select(entry, "recvonly")),
      mayInitiate: hasSpeech && actions.has(INITIATE),
      mayJoin: joinable && actions.has(JOIN),
      affiliationRequired: isTrue(select(entry, "affiliation-to-group-required")),
      multiTalker: isTrue(select(entry, "multi-talker-allowed")),
      alsoAllowed: names.length > 0 ? { names } : undefined,
    });
  });
  return { members, allow: [...common] };
}

/** TS 24.379 6.3.5.2 step 4. */
function regroupingOf(service: XmlElement): Pick<Group, "constituents" | "regroupedInto"> {
  const listed = select(service, "temporary", "constituent-MCPTT-group-IDs", "constituent-MCPTT-group-ID");
  const constituents = [...new Set(listed.map(({ name, text }) => identityIn(text, `<${name}>`)))];
  if (select(service, "temporary").length > 0) {
    if (constituents.length > 0 && constituents.length <= MAX_CONSTITUENTS) return { constituents, regroupedInto: "" };
    throw new SipError(400, `A temporary group must have 1 to ${MAX_CONSTITUENTS} constituents`);
  }
  const [regrouped] = select(service, "regrouped");
  const attribute = "temporary-MCPTT-group-ID";
  return { constituents, regroupedInto: regrouped ? identityIn(regrouped.attributes.get(attribute), attribute) : "" };
}

/** A TS 24.481 group document. What it leaves out is as in a fleet file, but no permission is assumed. */
export function readGroupDocument(part: BodyPart): Group {
  const [service] = select(rootOf(part, "group"), "list-service");
  if (!service) throw new SipError(400, "<group> has no <list-service>");
  // Beside the OMA element of the same name, the 3GPP one wins.
  const at = (name: string): XmlElement[] => [...select(service, `on-network-${name}`), ...select(service, name)];
  const talkers = numberIn(at("max-number-simultaneous-talkers"), MAX_TALKERS) || 2;
  return Group.create({
    id: identityIn(service.attributes.get("uri"), "The uri of <list-service>"),
    inviteMembers: isTrue(at("invite-members")),
    disabled: isTrue(at("disabled")),
    maxParticipants: numberIn(at("max-participant-count")),
    hangTimeMs: millisecondsIn(at("hang-timer")) || 30_000,
    maxTalkTimeMs: 30_000,
    maxDurationMs: millisecondsIn(at("maximum-duration")),
    requiredTimeoutMs: millisecondsIn(at(TNG1), MAX_REQUIRED_TIMEOUT) || 10_000,
    abandonWithoutRequired: at(`action-upon-expiration-of-${TNG1}`)[0]?.text === "abandon",
    minToStart: numberIn(at("minimum-number-to-start")) || 1,
    minAffiliated: numberIn(at("minimum-number-of-affiliated-members")),
    audioCutIn: isTrue(at("mcptt-on-network-audio-cut-in")),
    maxTalkers: isTrue(at("multi-talker-control")) ? talkers : 1,
    emergencyTimeLimitMs: millisecondsIn(at("in-progress-emergency-state-cancellation-timeout")) ?? 3_600_000,
    ...membersOf(service),
    ...regroupingOf(service),
  });
}
