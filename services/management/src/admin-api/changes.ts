import { z } from "zod";
import { listEvents } from "../fleet/queries.ts";
import type { Change } from "../fleet/subjects.ts";
import { briefAlias, briefGroup, briefMember, briefUser } from "../fleet-file/brief.ts";
import { groupEntry, userEntry } from "../fleet-file/entries.ts";
import type { Sql } from "../sql.ts";
import type { Api } from "./api.ts";
import { identity } from "./entry-body.ts";
import { cursorOf, pageSchema, paging } from "./paging.ts";

const changeSchema = z
  .object({
    position: z.int(),
    at: z.iso.datetime(),
    author: z.string().describe("The name of a token, or `provision`"),
    kind: z.enum(["users", "groups", "aliases"]),
    id: z.string(),
    type: z.string().describe("Such as `user-added`, `password-set` or `member-removed`"),
    entry: z
      .looseObject({ id: z.string() })
      .optional()
      .describe("The user, group, member or alias afterwards, without the keys that have their default"),
  })
  .meta({ id: "Change" });

function entryAfter({ $case, value }: Change): { id: string } | undefined {
  switch ($case) {
    case "userAdded":
    case "userChanged":
      return briefUser(userEntry(value, false));
    case "groupAdded":
      return briefGroup(groupEntry(value));
    case "groupChanged": {
      const { members: _, ...settings } = briefGroup(groupEntry(value));
      return settings;
    }
    case "memberAdded":
    case "memberChanged": {
      const member = briefMember(value);
      return typeof member === "string" ? { id: member } : member;
    }
    case "memberRemoved":
      return value;
    case "aliasAdded":
    case "aliasChanged":
      return briefAlias(value);
    default:
      return undefined;
  }
}

export function changeRoutes(api: Api, sql: Sql): void {
  api.route(
    {
      method: "GET",
      path: "/changes",
      name: "listChanges",
      summary: "List the changes to the fleet, newest first",
      query: z.object({
        ...paging(z.int()),
        id: identity.optional().describe("Only those of this user, group or alias"),
        author: z.string().optional(),
      }),
      response: pageSchema(changeSchema),
    },
    async ({ query }) => {
      const { items, more } = await listEvents(sql, query);
      return {
        items: items.map(({ change, at, ...recorded }) => ({
          at: at.toISOString(),
          ...recorded,
          type: change.$case.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`),
          entry: entryAfter(change),
        })),
        next: more ? cursorOf(items.at(-1)?.position) : undefined,
      };
    },
  );
}
