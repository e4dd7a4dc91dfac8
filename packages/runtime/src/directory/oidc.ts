import { z } from "zod";
import { download, httpUrl } from "./http.ts";

const MAX_BYTES = 262_144;
const MAX_KEYS = 100;
/** For discovery and keys together. */
const TIMEOUT = 3000;

const discovery = z.object({ issuer: z.string(), jwks_uri: httpUrl });
const keySet = z.object({ keys: z.array(z.looseObject({})).max(MAX_KEYS) });

async function getJson<Value>(url: string, shape: z.ZodType<Value>, signal: AbortSignal): Promise<Value> {
  const headers = { accept: "application/json, application/jwk-set+json" };
  const { status, body } = await download(new URL(url), { headers, maxBytes: MAX_BYTES, signal });
  if (status !== 200) throw new Error(`${url} answered ${status}`);
  const { data, error } = shape.safeParse(await new Response(body).json().catch(() => undefined));
  if (error) throw new Error(`${url} is not the JSON expected: ${z.prettifyError(error).slice(0, 200)}`);
  return data;
}

/** OpenID Connect Discovery 1.0 sections 4.1 and 4.3. */
async function discover(issuer: string, signal: AbortSignal): Promise<string> {
  const found = await getJson(`${issuer.replace(/\/$/, "")}/.well-known/openid-configuration`, discovery, signal);
  if (found.issuer !== issuer) throw new Error(`${issuer} calls itself ${JSON.stringify(found.issuer.slice(0, 200))}`);
  if (new URL(issuer).protocol === "https:" && new URL(found.jwks_uri).protocol !== "https:") {
    throw new Error(`the jwks_uri of ${issuer} is not https`);
  }
  return found.jwks_uri;
}

/** A provider's key set as JSON: from `jwksUrl`, else from where its discovery document says. */
export async function fetchProviderKeys(issuer: string | undefined, jwksUrl: string | undefined): Promise<string> {
  const signal = AbortSignal.timeout(TIMEOUT);
  return JSON.stringify(await getJson(jwksUrl ?? (await discover(issuer ?? "", signal)), keySet, signal));
}
