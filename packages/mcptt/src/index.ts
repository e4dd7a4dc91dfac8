export * from "./bodies/affiliation-command.ts";
export * from "./bodies/conference.ts";
export * from "./bodies/filter.ts";
export * from "./bodies/info.ts";
export * from "./bodies/location.ts";
export * from "./bodies/media.ts";
export {
  type Affiliation,
  type Presence,
  type PresenceTuple,
  presencePart,
  publishesAliases,
  readPresence,
} from "./bodies/presence.ts";
export {
  type AffiliationStatus,
  ALIAS_STATUS_REQUEST,
  affiliationForm,
  aliasForm,
  type PresenceForm,
} from "./bodies/presence-forms.ts";
export * from "./bodies/referral.ts";
export * from "./bodies/resource-lists.ts";
export * from "./bodies/settings.ts";
export * from "./bodies/write-media.ts";
export * from "./documents/group.ts";
export * from "./documents/user-profile.ts";
export { documentLimits } from "./documents/values.ts";
export * from "./documents/write-configuration.ts";
export * from "./documents/write-group.ts";
export * from "./documents/write-user-profile.ts";
export * from "./documents/xcap-capabilities.ts";
export * from "./documents/xcap-diff.ts";
export * from "./feature-tags.ts";
export * from "./floor/index.ts";
export * from "./media-types.ts";
export * from "./priority-claim.ts";
export * from "./privacy.ts";
export * from "./private-calls.ts";
export * from "./speech/index.ts";
export * from "./warnings.ts";
export { xmlLimits } from "./xml/limits.ts";
