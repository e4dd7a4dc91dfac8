import { infoPart, readInfo, readResourceList } from "@mcptt/mcptt";
import type { Seat } from "@mcptt/proto/controlling_events";
import { Member } from "@mcptt/proto/directory";
import { LegRole } from "@mcptt/proto/media";
import { ifAvailable } from "@mcptt/runtime";
import { canonicalUri, header, ifReadable, type SipMessage } from "@mcptt/sip";
import { type Call, controllerIn } from "../call.ts";
import { reserveSeats } from "../calls/seats.ts";
import { focusContact } from "../session-identity.ts";
import type { Sources } from "../sources.ts";
import { callOf, participantOf } from "../stream.ts";
import type { Turn } from "../turn.ts";

/** TS 24.379 10.1.1.5.2.2 step 10, and the first 18x from a member: one 183 to the controlling function. */
export function reportProgress({ decision, legs }: Turn, { always }: { always: boolean }): void {
  const call = callOf(decision);
  const controller = controllerIn(call);
  const required = call.required.length > 0;
  if (controller?.status !== "calling" || call.rang || !(always || required)) return;
  decision.record({ $case: "callerAlerted", value: {} });
  legs.answer(controller.leg, 183, {
    headers: { contact: focusContact(decision) },
    parts: required ? [infoPart({ required })] : [],
  });
}

/** 10.1.1.4.2, on a 183 with required members: while TNG1 runs, the caller waits for that function's 200 too. */
export function noteRequiredMembers({ decision }: Turn, response: SipMessage): void {
  const { requiredDueAt, required } = callOf(decision);
  const { role, user } = participantOf(decision, response.fromTag);
  if (role !== LegRole.LEG_ROLE_NON_CONTROLLING || !requiredDueAt || required.includes(user)) return;
  if (ifReadable(() => readInfo(response))?.required)
    decision.record({ $case: "requiredAnnounced", value: { group: user } });
}

/** 10.1.1.4.1.2, on a 403 with P-Refused-URI-List: seats for the partner's members, whom we then invite ourselves. */
export async function gatherGuests(sources: Sources, call: Call, response: SipMessage): Promise<Seat[] | undefined> {
  const refuser = call.participants.get(response.fromTag);
  const isList = response.status === 403 && header(response, "p-refused-uri-list") !== undefined;
  if (!isList || refuser?.role !== LegRole.LEG_ROLE_NON_CONTROLLING || refuser.status !== "invited") return undefined;
  const listed = ifReadable(() => readResourceList(response)?.map((uri) => canonicalUri(uri))) ?? [];
  const present = new Set(Array.from(call.participants.values(), ({ user }) => user));
  // A partner may offer only its own users.
  const guests = [...new Set(listed)].filter(
    (user) => !present.has(user) && sources.router.homeOf(user) === sources.router.homeOf(refuser.user),
  );
  const invitees = guests.map((id) => ({ member: Member.create({ id, priority: 1, multiTalker: true }), client: "" }));
  const reserved = invitees.length > 0 ? await ifAvailable(reserveSeats(sources, call, invitees)) : undefined;
  return reserved?.seats.map((seat) => ({ ...seat, guest: true }));
}
