import type { Member } from "@mcptt/proto/directory";
import type { Group } from "@mcptt/proto/fleet";
import { required } from "@mcptt/runtime";
import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { putGroup } from "../fleet/amend.ts";
import { versionOf } from "../fleet/queries.ts";
import { searchable } from "../fleet/store.ts";
import { groups, withMembers } from "../fleet/subjects.ts";
import { HttpProblem } from "../http/problem.ts";
import type { Api } from "./api.ts";
import type { Caller } from "./callers.ts";
import { checkPreconditions, etagOf, PRECONDITIONS, REVALIDATION, tagged } from "./entity-tags.ts";
import { existing, type FleetAccess, NOT_FOUND } from "./entries.ts";
import { EntryBody, identity } from "./entry-body.ts";
import { memberSchema as response, writtenMember } from "./entry-schemas.ts";
import { pageOf, pageSchema, paging, search } from "./paging.ts";
import { API_PREFIX } from "./route.ts";

const listedIn = (group: Group): Member[] => required(group.document).members;

function present(member: Member | undefined, id: string): Member {
  if (!member) throw new HttpProblem(404, `${id} is not a member of the group.`);
  return member;
}

interface Edit {
  params: { id: string };
  caller: Caller;
  request: FastifyRequest;
  reply: FastifyReply;
}

/** A group's members, one at a time. A member's entity tag is its group's. */
export function memberRoutes(api: Api, { sql, writer, settings }: FleetAccess): void {
  const all = { path: "/groups/{id}/members", params: z.object({ id: identity }) };
  const one = { path: "/groups/{id}/members/{user}", params: z.object({ id: identity, user: identity }) };
  const upload = { "application/json": writtenMember };
  const { headers } = PRECONDITIONS;
  const statuses = { ...NOT_FOUND, ...PRECONDITIONS.statuses };

  /** `next` gives what the member is to be, or `undefined` to remove it. */
  const edit = <Next extends Member | undefined>(
    { params: { id }, caller, request, reply }: Edit,
    user: string,
    next: (before: Member | undefined) => Next,
  ): Promise<Next> =>
    writer.write(caller, async (writing) => {
      const { state, version } = await existing(writing.sql, groups, id);
      const before = listedIn(state).find((member) => member.id === user);
      checkPreconditions(request, before || request.method === "POST" ? version : undefined);
      const after = next(before);
      const others = listedIn(state).filter((member) => member !== before);
      await putGroup(writing, withMembers(state, after ? [...others, after] : others), state);
      reply.header("etag", etagOf(await versionOf(writing.sql, groups, id)));
      const location = `${API_PREFIX}/groups/${encodeURIComponent(id)}/members/${encodeURIComponent(user)}`;
      if (!before) reply.code(201).header("location", location);
      return after;
    });

  api.route(
    {
      method: "GET",
      ...all,
      name: "listMembers",
      summary: "List a group's members by id. The search is in ids",
      query: z.object({ ...paging(z.string()), q: search }),
      response: pageSchema(response),
      statuses: NOT_FOUND,
    },
    async ({ params, query: { limit, cursor = "", q = "" } }) => {
      const wanted = searchable(q);
      const found = listedIn((await existing(sql, groups, params.id)).state)
        .filter(({ id }) => id > cursor && id.toLowerCase().includes(wanted))
        .sort((a, b) => (a.id < b.id ? -1 : 1));
      return pageOf(found, limit, ({ id }) => id);
    },
  );

  api.route(
    { method: "GET", ...one, name: "getMember", summary: "Get a member", response, ...REVALIDATION },
    async ({ params: { id, user }, request, reply }) => {
      const { state, version } = await existing(sql, groups, id);
      const member = present(
        listedIn(state).find((listed) => listed.id === user),
        user,
      );
      tagged(request, reply, version);
      return member;
    },
  );

  api.route(
    {
      method: "POST",
      ...all,
      name: "addMember",
      summary: "Add a member",
      headers,
      upload,
      response,
      status: 201,
      statuses: { ...statuses, 409: "The user is a member already" },
    },
    (call) => {
      const member = new EntryBody(call.bytes, settings).read("member");
      return edit(call, member.id, (before) => {
        if (before) throw new HttpProblem(409, `${member.id} is already a member of the group.`);
        return member;
      });
    },
  );

  api.route(
    {
      method: "PUT",
      ...one,
      name: "replaceMember",
      summary: "Replace or add a member",
      headers,
      upload,
      response,
      statuses: { ...statuses, 201: "The member is new" },
    },
    (call) => edit(call, call.params.user, () => new EntryBody(call.bytes, settings, call.params.user).read("member")),
  );

  api.route(
    {
      method: "PATCH",
      ...one,
      name: "changeMember",
      summary: "Change some keys of a member (RFC 7396)",
      headers,
      upload: { ...upload, "application/merge-patch+json": writtenMember },
      response,
      statuses,
    },
    (call) => {
      const { user } = call.params;
      return edit(call, user, (before) =>
        new EntryBody(call.bytes, settings, user).read("member", present(before, user)),
      );
    },
  );

  api.route({ method: "DELETE", ...one, name: "removeMember", summary: "Remove a member", headers, statuses }, (call) =>
    edit(call, call.params.user, (before) => void present(before, call.params.user)),
  );
}
