import { GROUP_PERMISSIONS } from "../../../fleet-file/permissions.ts";
import type { Field } from "../editing/field.tsx";

const seconds = (key: string, label: string, hint = "Seconds"): Field => ({ key, label, kind: "number", hint });
const NO_LIMIT = "Seconds; 0 is no limit";

export const NAME_FIELD: Field = { key: "name", label: "Name", kind: "text" };

const ABOUT: Field[] = [
  NAME_FIELD,
  { key: "kind", label: "Kind", kind: "choice", options: ["prearranged", "chat"] },
  { key: "disabled", label: "Disabled", kind: "flag" },
  { key: "allow", label: "Permissions", kind: "set", options: GROUP_PERMISSIONS },
];

export const GROUP_FIELDS: Record<string, Field[]> = {
  Group: ABOUT,
  Calls: [
    { key: "maxParticipants", label: "Most participants", kind: "number", hint: "0 is no limit" },
    { key: "minToStart", label: "Answers needed to start", kind: "number" },
    { key: "minAffiliated", label: "Affiliated members needed", kind: "number" },
    seconds("hangTime", "Silence that ends a call"),
    seconds("maxDuration", "Longest call", NO_LIMIT),
    seconds("emergencyTimeLimit", "Longest emergency", NO_LIMIT),
    seconds("requiredTimeout", "Wait for required members"),
    { key: "withoutRequired", label: "Without them", kind: "choice", options: ["proceed", "abandon"] },
    { key: "unconfirmed", label: "Let the caller talk before others answer", kind: "flag" },
  ],
  Floor: [
    seconds("maxTalkTime", "Longest talk"),
    { key: "maxTalkers", label: "Talkers at once", kind: "number" },
    { key: "audioCutIn", label: "Any request takes the floor", kind: "flag" },
    { key: "dualFloor", label: "Who overrides talks beside the talker", kind: "flag" },
  ],
  Regrouping: [
    {
      key: "constituents",
      label: "Constituent groups",
      kind: "ids",
      hint: "For a temporary group: one ID on each line",
    },
  ],
};

export const NEW_GROUP_FIELDS: Record<string, Field[]> = {
  Group: [
    { key: "id", label: "Group ID", kind: "text", hint: "Such as sip:fire@mcptt.test", required: true },
    ...ABOUT,
  ],
};

export const MEMBER_FIELDS: Record<string, Field[]> = {
  "In this group": [
    { key: "priority", label: "Floor priority", kind: "number", hint: "0 to 255, the highest" },
    { key: "receiveOnly", label: "Only listens", kind: "flag" },
    { key: "mayInitiate", label: "May start a call", kind: "flag" },
    { key: "mayJoin", label: "May join a call", kind: "flag" },
    { key: "multiTalker", label: "May talk beside others", kind: "flag" },
    { key: "required", label: "Required in a call", kind: "flag" },
    { key: "affiliationRequired", label: "Must be affiliated for a call to start", kind: "flag" },
  ],
};
