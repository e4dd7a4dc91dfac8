import { canonicalUri, SipError } from "@mcptt/sip";

/** A document, as a path below the XCAP root names it (RFC 4825 6.2). */
export type DocumentName =
  | { kind: "group" | "user-profile" | "ue-config"; id: string }
  | { kind: "service-config" | "ue-init-config" | "xcap-caps"; id?: undefined };

interface Usage {
  auid: string;
  kind: DocumentName["kind"];
  /** What follows the AUID. Its group is the identity that the document is about. */
  path: RegExp;
}

const USAGES: Usage[] = [
  // Older clients say byGroup.
  { auid: "org.openmobilealliance.groups", kind: "group", path: /^global\/byGroup(?:ID)?\/([^/]+)$/ },
  {
    auid: "org.3gpp.mcptt.user-profile",
    kind: "user-profile",
    path: /^users\/([^/]+)\/(?:mcptt-)?user-profile(?:-[01])?(?:\.xml)?$/,
  },
  { auid: "org.3gpp.mcptt.service-config", kind: "service-config", path: /^global\/service-config\.xml$/ },
  { auid: "org.3gpp.mcptt.ue-config", kind: "ue-config", path: /^users\/([^/]+)\/[^/]+$/ },
  { auid: "org.3gpp.mcptt.ue-init-config", kind: "ue-init-config", path: /^users\/[^/]+\/[^/]+$/ },
  { auid: "xcap-caps", kind: "xcap-caps", path: /^global\/index$/ },
];

export const AUIDS = USAGES.map(({ auid }) => auid);

function identityIn(segment: string): string | undefined {
  try {
    return canonicalUri(decodeURIComponent(segment));
  } catch (error) {
    if (error instanceof SipError || error instanceof URIError) return undefined;
    throw error;
  }
}

/** `path` is relative to the XCAP root, and still escaped. */
export function documentAt(path: string): DocumentName | undefined {
  const usage = USAGES.find(({ auid }) => path.startsWith(`${auid}/`));
  const match = usage?.path.exec(path.slice(usage.auid.length + 1));
  if (!usage || !match) return undefined;
  const { kind } = usage;
  if (kind !== "group" && kind !== "user-profile" && kind !== "ue-config") return { kind };
  const id = identityIn(match[1] ?? "");
  return id ? { kind, id } : undefined;
}

/** RFC 5875 4.1: a subscription may name a collection. The only one that can be listed is a user's profiles. */
export const withinCollection = (path: string): string =>
  /^org\.3gpp\.mcptt\.user-profile\/users\/[^/]+\/$/.test(path) ? `${path}mcptt-user-profile-0.xml` : path;
