export * from "./bodies/conference.ts";
export * from "./bodies/filter.ts";
export * from "./bodies/info.ts";
export * from "./bodies/location.ts";
export * from "./bodies/media.ts";
export {
  type Affiliation,
  type AffiliationStatus,
  type Presence,
  type PresenceTuple,
  presencePart,
  readPresence,
} from "./bodies/presence.ts";
export * from "./bodies/resource-lists.ts";
export * from "./bodies/settings.ts";
export * from "./feature-tags.ts";
export * from "./floor/index.ts";
export * from "./media-types.ts";
export * from "./privacy.ts";
export * from "./private-calls.ts";
export * from "./speech/index.ts";
export * from "./warnings.ts";
