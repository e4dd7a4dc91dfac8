import { type CommonSettings, required } from "@mcptt/runtime";
import type { FastifyReply } from "fastify";
import { z } from "zod";
import { find, list, type Versioned } from "../fleet/queries.ts";
import type { Writing } from "../fleet/reconcile.ts";
import { removeEntry } from "../fleet/remove.ts";
import { NOUNS, type Subject } from "../fleet/subjects.ts";
import { HttpProblem } from "../http/problem.ts";
import type { Sql } from "../sql.ts";
import type { Api } from "./api.ts";
import { checkPreconditions, etagOf, PRECONDITIONS, REVALIDATION, tagged } from "./entity-tags.ts";
import { EntryBody, identity } from "./entry-body.ts";
import { cursorOf, pageSchema, paging, search } from "./paging.ts";
import type { Resource } from "./resources.ts";
import { API_PREFIX } from "./route.ts";
import type { FleetWriter } from "./writer.ts";

export interface FleetAccess {
  sql: Sql;
  writer: FleetWriter;
  settings: CommonSettings;
}

export const NOT_FOUND = { 404: REVALIDATION.statuses[404] };
const CONFLICT = { 409: "It does not fit another entry" };

export async function existing<State>(sql: Sql, subject: Subject<State>, id: string): Promise<Versioned<State>> {
  const found = await find(sql, subject, id);
  if (!found) throw new HttpProblem(404, `${id} is not ${NOUNS[subject.kind]}.`);
  return found;
}

/** List, get, create, replace, change and delete. */
export function entryRoutes<State, Given extends State, Entry>(
  api: Api,
  { sql, writer, settings }: FleetAccess,
  resource: Resource<State, Given, Entry>,
): void {
  const { name, subject } = resource;
  const response: z.ZodType = resource.schema;
  const { kind } = subject;
  const noun = NOUNS[kind];
  const one = { path: `/${kind}/{id}`, params: z.object({ id: identity }) };
  const upload = { "application/json": resource.written };
  const { headers } = PRECONDITIONS;
  const entryOf = async (from: Sql, state: State): Promise<unknown> => (await resource.entriesOf(from, [state]))[0];

  async function store(
    writing: Writing,
    given: Given,
    before: State | undefined,
    reply: FastifyReply,
  ): Promise<unknown> {
    const id = subject.idOf(given);
    await resource.put(writing, given, before);
    const { state, version } = await existing(writing.sql, subject, id);
    reply.header("etag", etagOf(version));
    if (!before) reply.code(201).header("location", `${API_PREFIX}/${kind}/${encodeURIComponent(id)}`);
    return entryOf(writing.sql, state);
  }

  api.route(
    {
      method: "GET",
      path: `/${kind}`,
      name: `list${kind.replace(/^./, (first) => first.toUpperCase())}`,
      summary: `List ${kind} by id. The search is in ids and names`,
      query: z.object({ ...paging(z.string()), q: search }),
      response: pageSchema(response),
    },
    async ({ query }) => {
      const { items, more } = await list(sql, subject, query);
      const next = more ? cursorOf(subject.idOf(required(items.at(-1)))) : undefined;
      return { items: await resource.entriesOf(sql, items), next };
    },
  );

  api.route(
    { method: "GET", ...one, name: `get${name}`, summary: `Get ${noun}`, response, ...REVALIDATION },
    async ({ params, request, reply }) => {
      const { state, version } = await existing(sql, subject, params.id);
      const entry = await entryOf(sql, state);
      tagged(request, reply, version);
      return entry;
    },
  );

  api.route(
    {
      method: "POST",
      path: `/${kind}`,
      name: `create${name}`,
      summary: `Create ${noun}`,
      upload,
      response,
      status: 201,
      statuses: CONFLICT,
    },
    ({ bytes, caller, reply }) =>
      writer.write(caller, async (writing) => {
        const given = resource.read(new EntryBody(bytes, settings));
        const id = subject.idOf(given);
        if (await find(writing.sql, subject, id)) throw new HttpProblem(409, `${id} is already ${noun}.`);
        return store(writing, given, undefined, reply);
      }),
  );

  api.route(
    {
      method: "PUT",
      ...one,
      name: `replace${name}`,
      summary: `Replace or create ${noun}`,
      headers,
      upload,
      response,
      statuses: { 201: "It is new", ...CONFLICT, ...PRECONDITIONS.statuses },
    },
    ({ params, bytes, caller, request, reply }) =>
      writer.write(caller, async (writing) => {
        const before = await find(writing.sql, subject, params.id);
        checkPreconditions(request, before?.version);
        return store(writing, resource.read(new EntryBody(bytes, settings, params.id)), before?.state, reply);
      }),
  );

  const statuses = { ...NOT_FOUND, ...CONFLICT, ...PRECONDITIONS.statuses };
  api.route(
    {
      method: "PATCH",
      ...one,
      name: `change${name}`,
      summary: `Change some keys of ${noun} (RFC 7396)`,
      headers,
      upload: { ...upload, "application/merge-patch+json": resource.written },
      response,
      statuses,
    },
    ({ params, bytes, caller, request, reply }) =>
      writer.write(caller, async (writing) => {
        const { state, version } = await existing(writing.sql, subject, params.id);
        checkPreconditions(request, version);
        return store(writing, resource.read(new EntryBody(bytes, settings, params.id), state), state, reply);
      }),
  );

  api.route(
    {
      method: "DELETE",
      ...one,
      name: `delete${name}`,
      summary: `Delete ${noun}, and every mention of it`,
      headers,
      statuses,
    },
    ({ params, caller, request }) =>
      writer.write(caller, async (writing) => {
        checkPreconditions(request, (await existing(writing.sql, subject, params.id)).version);
        await removeEntry(writing, kind, params.id);
      }),
  );
}
