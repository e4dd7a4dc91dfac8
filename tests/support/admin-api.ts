import { Ajv2020 } from "ajv/dist/2020.js";
import formats from "ajv-formats";
import { expect } from "vitest";
import type { Cluster } from "./cluster.ts";

interface Options {
  body?: unknown;
  headers?: Record<string, string>;
  token?: string;
}

const pointer = (...steps: (string | number)[]) =>
  steps.map((step) => encodeURIComponent(String(step).replaceAll("/", "~1"))).join("/");

/** Calls the admin API, and fails on an answer that openapi.json does not describe. */
export async function adminApi({ http, adminToken }: Pick<Cluster, "http" | "adminToken">) {
  const description = await (await fetch(`${http}/api/v1/openapi.json`)).json();
  const ajv = formats.default(new Ajv2020({ strict: false })).addSchema(description, "api");
  const templates = Object.keys(description.paths).sort((a, b) => a.split("{").length - b.split("{").length);

  return async (method: string, path: string, { body, headers, token = adminToken }: Options = {}) => {
    const response = await fetch(`${http}/api/v1${path}`, {
      method,
      headers: { authorization: `Bearer ${token}`, ...headers },
      body: typeof body === "string" || body instanceof Uint8Array ? (body as BodyInit) : JSON.stringify(body),
    });
    const { status } = response;
    const text = await response.text();
    const type = response.headers.get("content-type")?.split(";")[0] ?? "";
    const answer = /[/+]json$/.test(type) ? JSON.parse(text) : text;

    const verb = method.toLowerCase();
    const template = templates.find(
      (one) => description.paths[one][verb] && new RegExp(`^${one.replace(/\{\w+\}/g, "[^/?]+")}(\\?|$)`).test(path),
    );
    const described = description.paths[template ?? ""]?.[verb].responses[status];
    expect(described, `openapi.json describes ${status} to ${method} ${path}: ${text}`).toBeDefined();
    if (text || described.content) {
      const place = pointer("paths", template ?? "", verb, "responses", status, "content", type, "schema");
      expect(ajv.validate(`api#/${place}`, answer) || ajv.errorsText(), `${method} ${path}`).toBe(true);
    }
    return { status, headers: response.headers, body: answer };
  };
}

export type AdminApi = Awaited<ReturnType<typeof adminApi>>;
