import { assertedIdentity, MAX_RECIPIENTS, readMedia, resourceListPart, warnings } from "@mcptt/mcptt";
import type { Group } from "@mcptt/proto/directory";
import { LegRole } from "@mcptt/proto/media";
import { Refusal, type RequestInput, required, withStep } from "@mcptt/runtime";
import { header } from "@mcptt/sip";
import { controllerIn } from "../call.ts";
import { type CallInvite, checkFeatureTags, readCallInvite } from "../calls/call-invite.ts";
import { type Invitee, reserveSeats } from "../calls/seats.ts";
import { limitOf, membersToInvite } from "../group-call/admission.ts";
import type { Admitted } from "../group-call/gather-invite.ts";
import { retrieveGroup } from "../group-call/group-document.ts";
import { authoriseInvite, serverAsker } from "../priority/request.ts";
import type { Sources } from "../sources.ts";
import type { CallStream } from "../stream.ts";
import { nestedRegrouping, remoteConstituents, serverOf } from "./constituents.ts";

const step = (number: number | string): string => `10.1.1.5.2.2 ${number}`;
const MEMBERS_ID = "members@refused.invalid";

/**
 * An INVITE with isfocus, so from another server: a controlling function that invites our group (TS 24.379
 * 10.1.1.5.2.2), or a non-controlling function that calls our temporary group (6.3.4.1.4).
 */
export async function gatherServerAdmission(
  sources: Sources,
  id: string,
  stream: CallStream,
  input: RequestInput,
): Promise<Admitted> {
  const { request } = input;
  const offer = withStep(step(2), () => readMedia(request));
  checkFeatureTags(request, step("3a"), step("3b"));
  const read = readCallInvite(request, offer);
  const invitation = { ...read.invitation, referredBy: header(request, "referred-by") ?? `<${read.caller}>` };
  const { callingGroupId: theirs = assertedIdentity(request) ?? request.fromUri, sessionType } = read.info;
  const fromConstituent = (await sources.directory.group(id))?.constituents.includes(theirs) === true;
  if (!fromConstituent) await checkMutualAid(sources, id, input);

  // Step 6, with 6.3.5.2 step 7.
  const group = await retrieveGroup(sources.directory, id);
  if (group.disabled) throw new Refusal(warnings.groupDisabled, "6.3.5.2 7a");
  if (group.inviteMembers && sessionType !== "prearranged")
    throw new Refusal(warnings.groupIsPrearranged, "6.3.5.2 7b");
  if (!fromConstituent && group.constituents.length > 0) throw nestedRegrouping("6.3.5.2 7");
  const { call } = stream;
  const controller = call && controllerIn(call);
  // Our own INVITE to it is on its way, or another temporary group has the group already.
  if (controller && (controller.status === "invited" || controller.user !== theirs))
    throw new Refusal(486, step(1), { cause: "the group has a controlling function" });

  const change = authoriseInvite(
    stream,
    request,
    read.info,
    serverAsker(read.caller, fromConstituent ? group : undefined),
    group.emergencyTimeLimitMs,
  );
  const affiliated = await sources.affiliated({ group: id, user: "" });
  const invites = !call && (group.inviteMembers || change.raise !== undefined);
  // Step 9. A caller who belongs to both groups is in the call already.
  const chosen = invites
    ? membersToInvite(group, affiliated.users, limitOf(group) - 1, (user) => user === read.caller)
    : { invitees: [], limited: false };
  const invitees: Invitee[] = [
    ...chosen.invitees,
    ...(invites && group.inviteMembers ? remoteConstituents(sources, group, theirs) : []),
  ];
  if (!call && group.inviteMembers && invitees.length === 0)
    throw new Refusal(480, step(9), { cause: "nobody is affiliated" });

  const role = fromConstituent ? LegRole.LEG_ROLE_NON_CONTROLLING : LegRole.LEG_ROLE_CONTROLLING;
  const { seats, reservation } = await reserveSeats(sources, call, [serverOf(theirs, role), ...invitees]);
  // From here on the caller is the other group: it has one place in the call, whoever of its members called.
  const invite: CallInvite = { ...read, caller: theirs, client: undefined, invitation };
  const terms = fromConstituent ? group : asConstituent(group);
  return {
    invite,
    group: terms,
    change,
    affiliated,
    rejoins: true,
    reservation,
    caller: required(seats[0]),
    invited: seats.slice(1),
    limited: chosen.limited,
  };
}

/** How the call starts and how long it lasts are for the controlling function to decide. */
const asConstituent = (group: Group): Group => ({
  ...group,
  unconfirmed: false,
  minToStart: 1,
  abandonWithoutRequired: false,
  maxDurationMs: 0,
});

/** Steps 4 and 5. Another server of our own system needs no agreement. */
async function checkMutualAid(sources: Sources, id: string, { request, peer }: RequestInput): Promise<void> {
  const name = peer.flow?.partner || assertedIdentity(request);
  const partner = sources.router.partners.find(({ controlling }) => controlling === name);
  if (partner?.domain === sources.router.domain) return;
  if (!partner || partner.mutualAid === "none") throw new Refusal(warnings.focusAlreadyAssigned, step(4));
  if (partner.mutualAid !== "trusted") return;
  const group = await sources.directory.group(id);
  const members = group && !group.disabled ? group.members.map((member) => member.id) : [];
  if (members.length === 0 || members.length > MAX_RECIPIENTS)
    throw new Refusal(warnings.focusAlreadyAssigned, step("5d"));
  // RFC 5318 6.
  const list = { ...resourceListPart(members), headers: [{ name: "content-id", value: `<${MEMBERS_ID}>` }] };
  throw new Refusal(403, step("5c"), {
    headers: { "p-refused-uri-list": `<${id}>;members=<cid:${MEMBERS_ID}>` },
    parts: [list],
  });
}
