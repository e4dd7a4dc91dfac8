/** The <session-type> of each call that is between users, not in a group. */
export const PRIVATE_SESSION_TYPES = ["private", "first-to-answer", "ambient-listening"] as const;
export type PrivateSessionType = (typeof PRIVATE_SESSION_TYPES)[number];

export const isPrivateSessionType = (type: string | undefined): type is PrivateSessionType =>
  PRIVATE_SESSION_TYPES.includes(type as PrivateSessionType);

/** The values of <release-reason> (TS 24.379 F.1). */
export const releaseReasons = {
  expiry: "private-call-expiry",
  administrator: "administrator-action",
  notSelected: "not selected for call",
  callForHeardClient: "call-request-for-listened-to-client",
  callByHeardClient: "call-request-initiated-by-listened-to-client",
  mikeyFailed: "authentication of the MIKEY-SAKE I_MESSAGE failed",
} as const;

/** The Feature-Caps value that lets a client release an ambient listening call (D.3). */
export const AMBIENT_RELEASE_CAP = "*;+g.3gpp.mcptt.ambient-listening-call-release";

/** RFC 6086, for the INFO requests that carry mcptt-info. */
export const INFO_PACKAGE = "g.3gpp.mcptt-info";
