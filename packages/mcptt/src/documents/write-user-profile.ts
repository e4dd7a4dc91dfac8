import type { UserProfile } from "@mcptt/proto/directory";
import type { BodyPart } from "@mcptt/sip";
import { documentTypes } from "../media-types.ts";
import { element, emptyElement, type Markup, valueElements, xmlPart } from "../xml/write.ts";
import { namespaces } from "./namespaces.ts";

/** The permissions that came after Release 13, which stand in <anyExt>. */
const LATER_PERMISSION =
  /call-back|ambient|first-to-answer|remote|functional-alias|location|adhoc|^to-|^call-(transfer|forward)/;

/** What a user profile says beyond the user's own settings. */
export interface UserSurroundings {
  /** Of the user and of those groups. */
  names: ReadonlyMap<string, string>;
  groups: string[];
  aliases: string[];
}

function rulesOf({ allow }: UserProfile): Markup {
  const actions = (later: boolean): Markup[] =>
    allow.filter((name) => LATER_PERMISSION.test(name) === later).map((name) => element(`allow-${name}`, {}, "true"));
  const granted = element("cp:actions", {}, [...actions(false), element("anyExt", {}, actions(true))]);
  return element("cp:ruleset", {}, [element("cp:rule", { id: "user" }, [granted])]);
}

/** A TS 24.484 user profile. A user has one, whose index is 0. */
export function userProfilePart(profile: UserProfile, { names, groups, aliases }: UserSurroundings): BodyPart {
  const entries = (name: string, ids: string[]): Markup[] =>
    ids.map((id, index) =>
      element(name, { index: String(index) }, valueElements({ "uri-entry": id, "display-name": names.get(id) })),
    );
  const list = (name: string, ids: string[]): Markup => element(name, {}, entries("entry", ids));
  const privateCallList = element("PrivateCallList", {}, entries("PrivateCallURI", profile.privateCallList));
  const attributes = {
    xmlns: namespaces.userProfile,
    "xmlns:cp": namespaces.commonPolicy,
    "XUI-URI": profile.id,
    "user-profile-index": "0",
  };
  const root = element("mcptt-user-profile", attributes, [
    ...valueElements({ Name: names.get(profile.id), Status: !profile.disabled }),
    emptyElement("Pre-selected-indication"),
    element("Common", { index: "0" }, [
      ...entries("MCPTTUserID", [profile.id]),
      element("PrivateCall", {}, [privateCallList]),
      // The schema has no way to say 0.
      element("MCPTT-group-call", {}, valueElements({ MaxSimultaneousCallsN6: Math.max(profile.maxGroupCalls, 1) })),
    ]),
    element("OnNetwork", { index: "0" }, [
      list("MCPTTGroupInfo", [...new Set([...groups, ...profile.implicitAffiliations])]),
      ...valueElements({ MaxAffiliationsN2: profile.maxAffiliations }),
      list("ImplicitAffiliations", profile.implicitAffiliations),
      element("anyExt", {}, [
        list("FunctionalAliasList", aliases),
        ...valueElements({ "user-max-simultaneous-authorizations": profile.maxClients }),
      ]),
    ]),
    rulesOf(profile),
  ]);
  return xmlPart(documentTypes.userProfile, root);
}
