import { STATUS_CODES } from "node:http";
import { z } from "zod";
import { API_PREFIX, type Route, successOf } from "./route.ts";

type JsonSchema = z.core.JSONSchema.JSONSchema;

const problemSchema = z
  .looseObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    errors: z.array(z.object({ line: z.int().optional(), reason: z.string() })).optional(),
    omitted: z.int().optional().describe("How many further errors are not listed"),
  })
  .meta({ id: "Problem", description: "RFC 9457" });

/** Converts schemas, and collects those that have an id. */
class Components {
  readonly schemas: Record<string, unknown> = {};

  convert(schema: z.ZodType, io: "input" | "output"): JsonSchema {
    // Wrapped, so that the schema itself becomes a reference if it has an id.
    const text = JSON.stringify(z.toJSONSchema(z.object({ schema }), { io }));
    const { properties, $defs } = JSON.parse(text.replaceAll("#/$defs/", "#/components/schemas/"));
    Object.assign(this.schemas, $defs);
    return properties.schema;
  }

  content(types: Record<string, z.ZodType>, io: "input" | "output"): object {
    return Object.fromEntries(Object.entries(types).map(([type, one]) => [type, { schema: this.convert(one, io) }]));
  }
}

function parametersOf({ params, query, headers = {} }: Route, components: Components): object[] {
  const from = (place: string, group: z.ZodObject | undefined): object[] =>
    Object.entries<z.ZodType>(group?.shape ?? {}).map(([name, one]) => {
      const { description, ...schema } = components.convert(one, "input");
      return { name, in: place, description, required: !one.safeParse(undefined).success, schema };
    });
  return [
    ...from("path", params),
    ...from("query", query),
    ...Object.entries(headers).map(([name, description]) => ({
      name,
      in: "header",
      description,
      schema: { type: "string" },
    })),
  ];
}

function responsesOf(route: Route, components: Components): object {
  const { method, response, streams } = route;
  const success = { ...(response && { "application/json": response }), ...(streams && { [streams]: z.string() }) };
  const statuses = {
    [successOf(route)]: STATUS_CODES[successOf(route)],
    400: "The request is malformed",
    401: "No token, or a wrong one",
    ...(method !== "GET" && { 403: "The token is read-only" }),
    ...((route.body || route.upload) && { 413: "The body is too large", 422: "The body is wrong" }),
    503: "Repeat the request after Retry-After",
    ...route.statuses,
  };
  return Object.fromEntries(
    Object.entries(statuses).map(([status, description]) => {
      if (status === "204" || status === "304") return [status, { description }];
      const types = Number(status) < 400 ? success : { "application/problem+json": problemSchema };
      return [status, { description, content: components.content(types, "output") }];
    }),
  );
}

export function describeApi(routes: Route[]): object {
  const components = new Components();
  const paths: Record<string, object> = {};
  for (const route of routes) {
    const bodies = route.body ? { "application/json": route.body } : route.upload;
    paths[route.path] = {
      ...paths[route.path],
      [route.method.toLowerCase()]: {
        operationId: route.name,
        summary: route.summary,
        tags: [route.path.split("/")[1]],
        parameters: parametersOf(route, components),
        requestBody: bodies && { required: true, content: components.content(bodies, "input") },
        responses: responsesOf(route, components),
      },
    };
  }
  return {
    openapi: "3.1.0",
    info: { title: "MCPTT Cluster admin API", version: "1" },
    servers: [{ url: API_PREFIX }],
    security: [{ token: [] }],
    paths,
    components: { schemas: components.schemas, securitySchemes: { token: { type: "http", scheme: "bearer" } } },
  };
}
