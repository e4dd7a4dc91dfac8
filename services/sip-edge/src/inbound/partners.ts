import { assertedIdentity, hasFocus, isPrivateSessionType, mediaTypes, readInfo } from "@mcptt/mcptt";
import type { IdentityName, Partner } from "@mcptt/runtime";
import { isRequest, parseUri, type Remote, SipError, type SipMessage } from "@mcptt/sip";
import type { Edge } from "../edge.ts";

const foreignGroup = (): SipError => new SipError(403, "The calling group is not this partner's");

/** In a dialog, the far end's URI tells apart the partners that share an address. */
export function partnerInDialog({ peers }: Edge, message: SipMessage, remote: Remote): Partner | undefined {
  const candidates = peers.partnersAt(remote);
  if (candidates.length === 0) return undefined;
  const { host } = parseUri(isRequest(message) ? message.fromUri : message.toUri);
  return candidates.find(({ domain }) => domain === host) ?? (peers.isCore(remote) ? undefined : candidates[0]);
}

export async function assertsOurUser({ directory }: Edge, request: SipMessage): Promise<boolean> {
  const id = assertedIdentity(request);
  return id !== undefined && (await directory.userByPublicId(id)) !== undefined;
}

/** Whether a function that controls a call sends such a request to our users. In any other, the caller's rights count. */
function isFromControl({ method, parts }: SipMessage): boolean {
  return (
    method === "INVITE" || (method === "MESSAGE" && !parts.some(({ type }) => type === mediaTypes.affiliationCommand))
  );
}

/** The partner that a request outside a dialog speaks for, or why no partner at that address may send it. */
export async function speakerOf(
  edge: Edge,
  request: SipMessage,
  identity: IdentityName | undefined,
  remote: Remote,
): Promise<Partner | SipError> {
  const { router, directory, peers } = edge;
  const candidates = peers.partnersAt(remote);
  const ownerOf = (id: string | undefined): Partner | undefined => {
    const home = id ? router.homeOf(id) : undefined;
    return candidates.find(({ controlling }) => controlling === home?.controlling);
  };
  const { callingUserId, callingGroupId, sessionType } = readInfo(request) ?? {};

  // With isfocus, a group calls one of our groups. It is known as the controlling function knows it.
  if (request.method === "INVITE" && (identity ?? "controlling") === "controlling" && hasFocus(request)) {
    const group = callingGroupId ?? assertedIdentity(request) ?? request.fromUri;
    return ownerOf(group) ?? candidates.find(({ controlling }) => controlling === group) ?? foreignGroup();
  }
  if (callingGroupId && identity === "terminating" && !isPrivateSessionType(sessionType) && isFromControl(request)) {
    // Anybody may be the caller in a partner's group.
    const controller = ownerOf(callingGroupId);
    if (controller) return controller;
    // A non-controlling function may invite its members in the name of the temporary group.
    const ours = router.homeOf(callingGroupId) ? undefined : await directory.group(callingGroupId);
    if (ours) return ours.constituents.map(ownerOf).find(Boolean) ?? foreignGroup();
  }
  const home = ownerOf(callingUserId);
  if (!home) return new SipError(403, "Neither the calling user nor the calling group is this partner's");
  if (sessionType === "ambient-listening" && !home.ambientListening) {
    return new SipError(403, "This partner's users may not make ambient listening calls");
  }
  return (await assertsOurUser(edge, request))
    ? new SipError(403, "A partner may not assert this system's users")
    : home;
}
