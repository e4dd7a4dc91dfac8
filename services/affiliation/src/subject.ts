import { affiliationForm, aliasForm, type PresenceForm } from "@mcptt/mcptt";
import { ALIAS_TAG_PREFIX } from "@mcptt/runtime";

/**
 * Clause 9A repeats clause 9 with a functional alias for a group and its holder for a client, so the folders user/ and
 * group/ run both. This is what tells their streams apart.
 */
export interface Subject {
  isAlias: boolean;
  form: PresenceForm;
  /** What the numbers of its procedures begin with. */
  clause: string;
  userKind: string;
  ownerKind: string;
  entityTagPrefix: string;
}

export const GROUPS: Subject = {
  isAlias: false,
  form: affiliationForm,
  clause: "9.2.2",
  userKind: "user",
  ownerKind: "group",
  entityTagPrefix: "",
};

export const ALIASES: Subject = {
  isAlias: true,
  form: aliasForm,
  clause: "9A.2.2",
  userKind: "user-aliases",
  ownerKind: "alias",
  entityTagPrefix: ALIAS_TAG_PREFIX,
};

export const subjectOf = ({ isAlias }: { isAlias?: boolean }): Subject => (isAlias ? ALIASES : GROUPS);
