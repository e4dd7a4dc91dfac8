import type { AffiliatedUser } from "@mcptt/proto/affiliation";
import type { Group } from "@mcptt/proto/directory";
import type { Reservation } from "@mcptt/runtime";
import { type Input, isInitialRequest, Refusal, type SignalInput } from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";
import { gatherNewAnchor } from "../anchoring/renegotiate.ts";
import { gatherNotification, type Notification } from "../priority/alert.ts";
import { gatherUpgrade, type Upgrade } from "../priority/upgrade.ts";
import { ifAvailable, type Sources } from "../sources.ts";
import type { CallStream } from "../stream.ts";
import { type Admitted, gatherAdmission, type Stranded } from "./gather.ts";
import { gatherReview, type Review } from "./late-entry.ts";

/** Each kind of input has at most one of them. */
export interface Facts {
  admission?: Admitted | Stranded;
  notification?: Notification;
  upgrade?: Upgrade;
  review?: Review;
  /** For a conference subscription. */
  group?: Group;
  /** Ports for the whole call on another media process. */
  newAnchor?: Reservation;
  /** Whom to tell if TNG2 has expired. */
  audience?: AffiliatedUser[];
}

/** Only a request may fail for want of a fact: any other input would hold up the call's BYEs while it waited. */
export async function gatherFacts(sources: Sources, id: string, stream: CallStream, input: Input): Promise<Facts> {
  if (isInitialRequest(input)) return forInitialRequest(sources, id, stream, input.request);
  if (input.kind === "request" && input.request.method === "INVITE") {
    return { upgrade: await gatherUpgrade(sources, id, stream, input.request) };
  }
  if (input.kind === "signal") return forSignal(sources, id, stream, input);
  if (input.kind !== "timer" || !stream.priority) return {};
  return { audience: (await ifAvailable(sources.affiliated({ group: id, user: "" })))?.users };
}

async function forInitialRequest(
  sources: Sources,
  id: string,
  stream: CallStream,
  request: SipMessage,
): Promise<Facts> {
  switch (request.method) {
    case "INVITE":
      return {
        admission: await gatherAdmission(sources, id, stream, request, !sources.identityOf(request.uri)),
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
  if (!call) return {};
  if (signal.$case === "affiliationsChanged")
    return { review: await ifAvailable(gatherReview(sources, id, call, signal.value.user)) };
  return { newAnchor: await gatherNewAnchor(sources, call, input) };
}
