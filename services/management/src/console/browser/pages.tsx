import type { VNode } from "preact";
import { CallPage } from "./calls/call-page.tsx";
import { CallsPage } from "./calls/list.tsx";
import { RefusalsPage } from "./calls/refusals.tsx";
import { Creator, Editor } from "./editing/editor.tsx";
import { Board } from "./groups/board.tsx";
import { GROUP_FIELDS, MEMBER_FIELDS, NEW_GROUP_FIELDS } from "./groups/fields.ts";
import { GroupPage } from "./groups/group-page.tsx";
import { RegroupPage } from "./groups/regroup.tsx";
import { HealthPage } from "./health/health.tsx";
import { Name } from "./parts/name.tsx";
import { NEW_USER_FIELDS, USER_FIELDS } from "./users/fields.ts";
import { UsersPage } from "./users/list.tsx";
import { UserPage } from "./users/user-page.tsx";

export const SECTIONS = ["groups", "calls", "users", "refusals", "health"] as const;

const editing = (id: string): VNode => (
  <>
    Edit <Name id={id} />
  </>
);

function groupPageAt(id = "", part = "", member = ""): VNode {
  if (!id) return <Board />;
  if (id === "new") return <Creator title="New group" steps={["groups"]} sections={NEW_GROUP_FIELDS} />;
  if (id === "regroup") return <RegroupPage />;
  if (member)
    return <Editor title={editing(member)} steps={["groups", id, "members", member]} sections={MEMBER_FIELDS} />;
  if (part === "edit") return <Editor title={editing(id)} steps={["groups", id]} sections={GROUP_FIELDS} />;
  return <GroupPage id={id} />;
}

function userPageAt(id = "", part = ""): VNode {
  if (!id) return <UsersPage />;
  if (id === "new") return <Creator title="New user" steps={["users"]} sections={NEW_USER_FIELDS} />;
  if (part === "edit") return <Editor title={editing(id)} steps={["users", id]} sections={USER_FIELDS} />;
  return <UserPage id={id} />;
}

/** An id is a URI, so it cannot be taken for a word such as "new". */
export function pageAt([section, id, ...rest]: string[]): VNode {
  switch (section) {
    case "calls":
      return id ? <CallPage id={id} /> : <CallsPage />;
    case "users":
      return userPageAt(id, ...rest);
    case "refusals":
      return <RefusalsPage />;
    case "health":
      return <HealthPage />;
    default:
      return groupPageAt(id, ...rest);
  }
}
