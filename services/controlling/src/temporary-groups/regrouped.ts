import { infoPart } from "@mcptt/mcptt";
import type { Group } from "@mcptt/proto/directory";
import { LegRole } from "@mcptt/proto/media";
import { Refusal, type SignalInput, streamAddress } from "@mcptt/runtime";
import { controllerIn } from "../call.ts";
import type { Invitee } from "../calls/seats.ts";
import { retrieveGroup } from "../group-call/group-document.ts";
import { type Review, takeReview } from "../group-call/late-entry.ts";
import { establish } from "../group-call/setup.ts";
import type { Sources } from "../sources.ts";
import type { Turn } from "../turn.ts";
import { nestedRegrouping, serverOf } from "./constituents.ts";

/**
 * TS 24.379 6.3.5.2 step 6, for a call to a regrouped group. A temporary group on this server takes the call over by a
 * 302. For one elsewhere we are a non-controlling function, and the result is whom to invite first (10.1.1.5.5).
 */
export async function controllerOf(sources: Sources, { regroupedInto, constituents }: Group): Promise<Invitee> {
  if (constituents.length > 0) throw nestedRegrouping("6.3.5.2 6");
  if (sources.router.homeOf(regroupedInto)) return serverOf(regroupedInto, LegRole.LEG_ROLE_CONTROLLING);
  const temporary = await retrieveGroup(sources.directory, regroupedInto);
  const info = infoPart({ sessionType: temporary.inviteMembers ? "prearranged" : "chat", requestUri: regroupedInto });
  throw new Refusal(302, "6.3.5.2 6", {
    headers: { contact: `<${sources.router.identities.controlling}>` },
    parts: [info],
  });
}

/**
 * 10.1.1.5.5 and 10.1.2.5.1.8, once the controlling function has given its final response. Either way the members are
 * invited now. If it accepted, the caller is answered at once; if not, we control the call ourselves.
 */
export function followController(turn: Turn, review: Review | undefined): void {
  const { decision } = turn;
  const { call } = decision.state;
  if (!call?.awaitsController || controllerIn(call)?.status === "invited") return;
  const accepted = controllerIn(call) !== undefined;
  decision.record({ $case: "controllerAnswered", value: { accepted } });
  if (accepted || call.rules.chat) establish(turn, { mayRequestFloor: !call.rules.chat });
  if (!call.rules.chat) takeReview(turn, review);
}

/** The affiliation service tells a group's own stream of its changes; the call is in the temporary group's. */
export function tellTemporaryGroup({ decision }: Turn, temporary: string, signal: SignalInput["signal"]): void {
  if (!decision.router.homeOf(temporary)) decision.signal(streamAddress("controlling", "group", temporary), signal);
}
