import { UserProfile } from "@mcptt/proto/directory";
import type { BodyPart } from "@mcptt/sip";
import type { XmlElement } from "../xml/read.ts";
import { readRules } from "./rules.ts";
import { identityIn, isTrue, numberIn, rootOf, select } from "./values.ts";

const urisIn = (entries: XmlElement[]): string[] => [
  ...new Set(entries.flatMap((entry) => select(entry, "uri-entry")).map(({ text }) => identityIn(text, "<uri-entry>"))),
];

/** A TS 24.484 user profile. It names no public identity, so that is the MCPTT ID, as in a fleet file. */
export function readUserProfile(part: BodyPart): UserProfile {
  const root = rootOf(part, "mcptt-user-profile");
  const common = (...path: string[]): XmlElement[] => select(root, "Common", ...path);
  const onNetwork = (...path: string[]): XmlElement[] => select(root, "OnNetwork", ...path);
  const id = urisIn(common("MCPTTUserID"))[0] ?? identityIn(root.attributes.get("XUI-URI"), "XUI-URI");
  const status = select(root, "Status");
  const clients = "user-max-simultaneous-authorizations";
  return UserProfile.create({
    id,
    publicId: id,
    disabled: status.length > 0 && !isTrue(status),
    maxAffiliations: numberIn(onNetwork("MaxAffiliationsN2")) ?? 64,
    maxGroupCalls: numberIn(common("MCPTT-group-call", "MaxSimultaneousCallsN6")) ?? 16,
    maxClients: numberIn([...onNetwork(clients), ...common(clients), ...select(root, clients)]) ?? 8,
    allow: readRules(root)(id),
    privateCallList: urisIn(common("PrivateCall", "PrivateCallList", "PrivateCallURI")),
    implicitAffiliations: urisIn(onNetwork("ImplicitAffiliations", "entry")),
  });
}
