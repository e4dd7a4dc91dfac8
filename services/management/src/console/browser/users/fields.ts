import { USER_PERMISSIONS } from "../../../fleet-file/permissions.ts";
import type { Field } from "../editing/field.tsx";

const LINES = "One ID on each line";

const about = (passwordHint: string): Field[] => [
  { key: "name", label: "Name", kind: "text" },
  {
    key: "publicId",
    label: "Public identity",
    kind: "text",
    hint: "What the radio signs in as; by default the MCPTT ID",
  },
  { key: "password", label: "Password", kind: "password", hint: passwordHint },
  { key: "disabled", label: "Disabled", kind: "flag" },
  { key: "barredFromGroupCalls", label: "Barred from group calls", kind: "flag" },
  { key: "allow", label: "Permissions", kind: "set", options: USER_PERMISSIONS },
];

export const USER_FIELDS: Record<string, Field[]> = {
  User: about("Leave it empty to keep the present one"),
  Limits: [
    { key: "maxAffiliations", label: "Affiliations", kind: "number" },
    { key: "maxGroupCalls", label: "Group calls at once", kind: "number" },
    { key: "maxClients", label: "Radios at once", kind: "number" },
  ],
  Lists: [
    { key: "implicitAffiliations", label: "Groups to affiliate to on signing in", kind: "ids", hint: LINES },
    { key: "privateCallList", label: "Users to call privately", kind: "ids", hint: LINES },
  ],
};

export const NEW_USER_FIELDS: Record<string, Field[]> = {
  User: [
    { key: "id", label: "MCPTT ID", kind: "text", hint: "Such as sip:engine-1@mcptt.test", required: true },
    ...about("Without one, the built-in sign-in is closed to the user"),
  ],
};
