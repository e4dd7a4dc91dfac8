import { BindingServiceService } from "@mcptt/proto/bindings";
import { z } from "zod";
import type { Api } from "../admin-api/api.ts";
import { identity } from "../admin-api/entry-body.ts";
import { load } from "../fleet/store.ts";
import { users } from "../fleet/subjects.ts";
import { HttpProblem } from "../http/problem.ts";
import type { Sql } from "../sql.ts";
import type { Sources } from "../views/sources.ts";

export function signOutRoute(api: Api, sql: Sql, { participating }: Sources): void {
  api.route(
    {
      method: "POST",
      path: "/users/{id}/sign-out",
      name: "signOutUser",
      summary: "Log off each of a user's clients, with its calls and affiliations",
      params: z.object({ id: identity }),
      response: z.object({ clients: z.array(z.string()).describe("Those that were signed in") }),
      statuses: { 404: "No such user" },
    },
    async ({ params: { id: user }, caller }) => {
      const answer = await participating.call(BindingServiceService.getBindings, { users: [user] });
      const bindings = answer.users.flatMap((one) => one.bindings);
      // An outside server may hold the profile of one who is signed in.
      if (bindings.length > 0) {
        const order = { bindings: bindings.map(({ id }) => id), by: caller.name };
        await participating.call(BindingServiceService.signOut, { user, order });
      } else if ((await load(sql, users, [user])).length === 0) {
        throw new HttpProblem(404, `There is no user ${user}.`);
      }
      return { clients: bindings.map(({ clientId }) => clientId) };
    },
  );
}
