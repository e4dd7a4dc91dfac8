export const PRES_INFO = "urn:3gpp:ns:mcpttPresInfo:1.0";
export const PRES_INFO_FA = "urn:3gpp:ns:mcpttPresInfoFA:1.0";

/** A functional alias has the first three under other names, and the last as well. */
export type AffiliationStatus = "affiliating" | "affiliated" | "deaffiliating" | "take-over-possible";

/** Affiliations (TS 24.379 9.3.1) and functional aliases (9A.3.1) are one PIDF extension with two sets of names. */
export interface PresenceForm {
  namespace: string;
  prefix: string;
  element: string;
  group: string;
  client: string;
  pId: string;
  statuses: Partial<Record<AffiliationStatus, string>>;
}

export const affiliationForm: PresenceForm = {
  namespace: PRES_INFO,
  prefix: "mcpttPI10",
  element: "affiliation",
  group: "group",
  client: "client",
  pId: "p-id",
  statuses: { affiliating: "affiliating", affiliated: "affiliated", deaffiliating: "deaffiliating" },
};

export const aliasForm: PresenceForm = {
  namespace: PRES_INFO_FA,
  prefix: "mcpttPIFA10",
  element: "functionalAlias",
  group: "functionalAliasID",
  client: "user",
  pId: "p-id-fa",
  statuses: {
    affiliating: "activating",
    affiliated: "activated",
    deaffiliating: "deactivating",
    "take-over-possible": "take-over-possible",
  },
};

/** The <request-type> of a subscription to a user's functional aliases (9A.2.1.3). */
export const ALIAS_STATUS_REQUEST = "functional-alias-status-determination";
