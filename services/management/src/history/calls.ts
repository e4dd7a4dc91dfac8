import { CallServiceService } from "@mcptt/proto/calls";
import { z } from "zod";
import type { Api } from "../admin-api/api.ts";
import { pageOf, pageSchema, paging } from "../admin-api/paging.ts";
import { HttpProblem } from "../http/problem.ts";
import type { Sql } from "../sql.ts";
import type { Follower } from "../views/follower.ts";
import type { Sources } from "../views/sources.ts";
import { participantsOf, talksOf } from "./attendance.ts";
import { readLog } from "./call-log.ts";
import { type FoundCall, findCalls, showCall } from "./call-summaries.ts";
import { happeningsOf } from "./happenings.ts";
import { callDetailSchema, callEventSchema, callKind, callSchema, flag, identity, moment } from "./schemas.ts";
import { where } from "./where.ts";

const oneCall = { params: z.object({ id: z.string() }), statuses: { 404: "No such call is kept" } };

export function callRoutes(api: Api, sql: Sql, follower: Follower, { controlling }: Sources): void {
  async function callWith(id: string): Promise<FoundCall> {
    await follower.freshen("controlling");
    const [call] = await findCalls(sql, "WHERE id = $1", id);
    if (!call) throw new HttpProblem(404, `There is no call ${id}.`);
    return call;
  }

  api.route(
    {
      method: "GET",
      path: "/calls",
      name: "listCalls",
      summary: "Live and past calls, newest first",
      query: z.object({
        live: flag.optional(),
        kind: callKind.optional(),
        group: identity.optional(),
        user: identity.optional().describe("One who called in or was invited"),
        from: moment.optional().describe("Calls that had not ended by then"),
        to: moment.optional().describe("Calls that had started by then"),
        ...paging(z.tuple([moment, z.string()])),
      }),
      response: pageSchema(callSchema),
    },
    async ({ query: { live, kind, group, user, from, to, limit, cursor } }) => {
      await follower.freshen("controlling");
      const [clause, values] = where(
        {
          "ended_at IS NULL": live === true,
          "ended_at IS NOT NULL": live === false,
          "state ->> 'kind' = ?": kind,
          "stream = ?": group && `group/${group}`,
          "id IN (SELECT call_id FROM call_logs WHERE users @> ARRAY[?])": user,
          "ended_at IS NULL OR ended_at >= ?": from,
          "started_at <= ?": to,
          "(started_at, id) < (?1, ?2)": cursor,
        },
        limit + 1,
      );
      const rows = await findCalls(sql, `${clause} ORDER BY started_at DESC, id DESC LIMIT $1`, ...values);
      const { items, next } = pageOf(rows, limit, ({ started_at, id }) => [started_at, id]);
      return { items: items.map(showCall), next };
    },
  );

  api.route(
    {
      method: "GET",
      path: "/calls/{id}",
      name: "getCall",
      summary: "A call, with who was in it and who talked when",
      ...oneCall,
      response: callDetailSchema,
    },
    async ({ params: { id } }) => {
      const call = await callWith(id);
      const log = await readLog(sql, id);
      return { ...showCall(call), participants: participantsOf(log), talks: talksOf(log) };
    },
  );

  api.route(
    {
      method: "GET",
      path: "/calls/{id}/events",
      name: "listCallEvents",
      summary: "A call's signalling and floor control, oldest first",
      ...oneCall,
      query: z.object(paging(z.int().min(0))),
      response: pageSchema(callEventSchema),
    },
    async ({ params: { id }, query: { limit, cursor = 0 } }) => {
      await callWith(id);
      return pageOf(happeningsOf(await readLog(sql, id)).slice(cursor), limit, () => cursor + limit);
    },
  );

  api.route(
    {
      method: "POST",
      path: "/calls/{id}/end",
      name: "endCall",
      summary: "Release a live call",
      params: oneCall.params,
      statuses: { ...oneCall.statuses, 409: "The call is over" },
    },
    async ({ params: { id }, caller }) => {
      const { stream, state, ended_at } = await callWith(id);
      if (ended_at) throw new HttpProblem(409, `The call ${id} is over.`);
      const order = { session: state.session, by: caller.name };
      await controlling.call(CallServiceService.endCall, { stream, order });
    },
  );
}
