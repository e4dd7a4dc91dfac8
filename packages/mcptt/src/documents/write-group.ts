import type { Group, Member } from "@mcptt/proto/directory";
import type { BodyPart } from "@mcptt/sip";
import { ICSI } from "../feature-tags.ts";
import { documentTypes } from "../media-types.ts";
import { duration, element, emptyElement, type Markup, valueElements, xmlPart } from "../xml/write.ts";
import { namespaces } from "./namespaces.ts";

const TNG1 = "timeout-for-acknowledgement-of-required-members";
const MAX_UNSIGNED_SHORT = 65_535;
const OMA_PERMISSIONS = ["anonymity", "invite-users-dynamically"];
const ON_NETWORK_PERMISSIONS = ["conference-state", "getting-affiliation-list", "getting-member-list"];

/** What a group document says beyond the group itself. */
export interface GroupSurroundings {
  /** Of the group and its members. */
  names: ReadonlyMap<string, string>;
  /** For a regrouped group: who did it, and the temporary group's constituents as far as they are known. */
  regrouping: { requestor: string; constituents: string[] };
}

const present = (flags: Record<string, boolean>): Markup[] =>
  Object.keys(flags).flatMap((name) => (flags[name] ? [emptyElement(`mcpttgi:${name}`)] : []));

function entryOf(member: Member, name = ""): Markup {
  return element("entry", { uri: member.id }, [
    element("rl:display-name", {}, name),
    element("mcpttgi:user-priority", {}, String(member.priority)),
    ...present({
      "on-network-required": member.required,
      "on-network-recvonly": member.receiveOnly,
      "on-network-affiliation-to-group-required": member.affiliationRequired,
      "multi-talker-allowed": member.multiTalker,
    }),
  ]);
}

function actionOf(permission: string): string {
  if (OMA_PERMISSIONS.includes(permission)) return `allow-${permission}`;
  return `mcpttgi:${ON_NETWORK_PERMISSIONS.includes(permission) ? "on-network-" : ""}allow-${permission}`;
}

function rule(id: string, condition: Markup, actions: string[]): Markup {
  const granted = actions.map((name) => element(name, {}, "true"));
  return element("cp:rule", { id }, [element("cp:conditions", {}, [condition]), element("cp:actions", {}, granted)]);
}

/** RFC 4745 rules only add to each other, so what some members lack is granted to the rest by name. */
function rulesOf({ members, allow }: Group): Markup[] {
  const forAll = allow.map(actionOf);
  const byName: Markup[] = [];
  for (const [action, right] of [
    ["allow-initiate-conference", "mayInitiate"],
    ["join-handling", "mayJoin"],
  ] as const) {
    const holders = members.filter((member) => member[right]).map(({ id }) => element("cp:one", { id }));
    if (holders.length === members.length) forAll.push(action);
    else if (holders.length > 0) byName.push(rule(action, element("cp:identity", {}, holders), [action]));
  }
  return [rule("members", emptyElement("is-list-member"), forAll), ...byName];
}

function regroupingOf({ id, constituents, regroupedInto }: Group, { regrouping }: GroupSurroundings): Markup[] {
  const listed = (ids: Iterable<string>): Markup[] => {
    const entries = Array.from(ids, (one) => element("mcpttgi:constituent-MCPTT-group-ID", {}, one));
    return [element("mcpttgi:constituent-MCPTT-group-IDs", {}, entries)];
  };
  if (!regroupedInto) return [element("mcpttgi:on-network-temporary", {}, listed(constituents))];
  const about = { "temporary-MCPTT-group-ID": regroupedInto, "temporary-MCPTT-group-requestor": regrouping.requestor };
  return [element("mcpttgi:on-network-regrouped", about, listed(new Set([...regrouping.constituents, id])))];
}

function settingsOf(group: Group): Markup[] {
  const isMultiTalker = group.maxTalkers > 1;
  const settings = {
    "on-network-invite-members": group.inviteMembers,
    "on-network-max-participant-count": group.maxParticipants || undefined,
    "on-network-hang-timer": duration(group.hangTimeMs),
    "on-network-maximum-duration": group.maxDurationMs ? duration(group.maxDurationMs) : undefined,
    "on-network-minimum-number-to-start": Math.min(group.minToStart, MAX_UNSIGNED_SHORT),
    "on-network-minimum-number-of-affiliated-members": group.minAffiliated || undefined,
    [`on-network-${TNG1}`]: duration(group.requiredTimeoutMs),
    [`on-network-action-upon-expiration-of-${TNG1}`]: group.abandonWithoutRequired ? "abandon" : "proceed",
    "on-network-in-progress-emergency-state-cancellation-timeout": duration(group.emergencyTimeLimitMs),
    "on-network-in-progress-imminent-peril-state-cancellation-timeout": duration(group.emergencyTimeLimitMs),
    "mcptt-on-network-audio-cut-in": group.audioCutIn,
    "multi-talker-control": isMultiTalker,
    "max-number-simultaneous-talkers": isMultiTalker ? group.maxTalkers : undefined,
    "protect-media": false,
    "protect-floor-control-signalling": false,
  };
  return [
    ...present({ "on-network-disabled": group.disabled }),
    ...valueElements(settings, "mcpttgi:"),
    element("mcpttgi:preferred-voice-encodings", {}, [element("mcpttgi:encoding", { name: "AMR-WB" })]),
  ];
}

/** A TS 24.481 group document. */
export function groupDocumentPart(group: Group, surroundings: GroupSurroundings): BodyPart {
  const { names } = surroundings;
  const entries = group.members.map((member) => entryOf(member, names.get(member.id)));
  const speech = element("oxe:group-media", {}, [emptyElement("mcpttgi:mcptt-speech")]);
  const service = element("list-service", { uri: group.id }, [
    element("display-name", {}, names.get(group.id)),
    element("list", {}, entries),
    ...settingsOf(group),
    ...regroupingOf(group, surroundings),
    element("cp:ruleset", {}, rulesOf(group)),
    element("oxe:supported-services", {}, [element("oxe:service", { enabler: ICSI }, [speech])]),
  ]);
  const declarations = {
    xmlns: namespaces.listService,
    "xmlns:rl": namespaces.resourceLists,
    "xmlns:cp": namespaces.commonPolicy,
    "xmlns:oxe": namespaces.omaExtensions,
    "xmlns:mcpttgi": namespaces.groupInfo,
  };
  return xmlPart(documentTypes.group, element("group", declarations, [service]));
}
