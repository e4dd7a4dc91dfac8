import { hasFocus } from "@mcptt/mcptt";
import type { AffiliatedUser } from "@mcptt/proto/affiliation";
import type { Seat } from "@mcptt/proto/controlling_events";
import type { Group } from "@mcptt/proto/directory";
import {
  type Input,
  ifAvailable,
  isInitialRequest,
  Refusal,
  type RequestInput,
  type Reservation,
  type SignalInput,
} from "@mcptt/runtime";
import { isFinal } from "@mcptt/sip";
import { gatherNewAnchor } from "../anchoring/renegotiate.ts";
import { gatherNotification, type Notification } from "../priority/alert.ts";
import { gatherUpgrade, type Upgrade } from "../priority/upgrade.ts";
import type { Sources } from "../sources.ts";
import type { CallStream } from "../stream.ts";
import { gatherGuests } from "../temporary-groups/responses.ts";
import { gatherServerAdmission } from "../temporary-groups/server-invite.ts";
import { type Admitted, gatherAdmission, type Stranded } from "./gather-invite.ts";
import { callsForReview, gatherReview, type Review } from "./late-entry.ts";

/** Each kind of input has at most one of them. */
export interface Facts {
  admission?: Admitted | Stranded;
  notification?: Notification;
  upgrade?: Upgrade;
  review?: Review;
  guests?: Seat[];
  /** For a conference subscription, and for an affiliation change that may concern a temporary group. */
  group?: Group;
  /** Ports for the whole call on another media process. */
  newAnchor?: Reservation;
  /** Whom to tell if TNG2 has expired. */
  audience?: AffiliatedUser[];
}

/** Only a request may fail for want of a fact: any other input would hold up the call's BYEs while it waited. */
export async function gatherFacts(sources: Sources, id: string, stream: CallStream, input: Input): Promise<Facts> {
  if (isInitialRequest(input)) return forInitialRequest(sources, id, stream, input);
  if (input.kind === "request" && input.request.method === "INVITE") {
    return { upgrade: await gatherUpgrade(sources, id, stream, input.request) };
  }
  if (input.kind === "signal") return forSignal(sources, id, stream, input);
  const { call } = stream;
  if (call?.awaitsController && (input.kind === "timer" || (input.kind === "response" && isFinal(input.response)))) {
    return {
      review: call.rules.chat
        ? undefined
        : await ifAvailable(gatherReview(sources, id, { ...call, inviting: true }, "")),
    };
  }
  if (call && input.kind === "response") return { guests: await gatherGuests(sources, call, input.response) };
  if (input.kind !== "timer" || !stream.priority) return {};
  return { audience: (await ifAvailable(sources.affiliated({ group: id, user: "" })))?.users };
}

async function forInitialRequest(
  sources: Sources,
  id: string,
  stream: CallStream,
  input: RequestInput,
): Promise<Facts> {
  const { request } = input;
  switch (request.method) {
    case "INVITE":
      if (hasFocus(request)) return { admission: await gatherServerAdmission(sources, id, stream, input) };
      return {
        admission: await gatherAdmission(sources, id, stream, request, !sources.router.identityOf(request.uri)),
      };
    case "MESSAGE":
      return { notification: await gatherNotification(sources, id, stream, request) };
    case "SUBSCRIBE":
      return { group: await sources.directory.group(id) };
    default:
      throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: "INVITE, MESSAGE, SUBSCRIBE" } });
  }
}

async function forSignal(sources: Sources, id: string, { call }: CallStream, input: SignalInput): Promise<Facts> {
  const { signal } = input;
  if (!callsForReview(signal)) return call ? { newAnchor: await gatherNewAnchor(sources, call, input) } : {};
  // Brings the cache up to a change that another replica may have heard of first.
  if (signal.$case === "documentsChanged") await ifAvailable(sources.directory.asOf(signal.value.position).group(id));
  if (!call) return { group: await ifAvailable(asConstituent(sources, id)) };
  const user = signal.$case === "affiliationsChanged" ? signal.value.user : "";
  return { review: await ifAvailable(gatherReview(sources, id, call, user)) };
}

/** An outside server's documents can be regrouped in a circle, round which a signal must not be passed for ever. */
async function asConstituent({ directory, router }: Sources, id: string): Promise<Group | undefined> {
  const group = await directory.group(id);
  if (!group?.regroupedInto || router.homeOf(group.regroupedInto)) return group;
  return (await directory.group(group.regroupedInto))?.regroupedInto ? undefined : group;
}
