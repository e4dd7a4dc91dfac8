import { z } from "zod";
import { jsonList } from "../json-list.ts";
import { sipUri } from "../signalling/partners.ts";
import { httpUrl } from "./http.ts";

const WEEK = 604_800;

export const groupServer = z.strictObject({
  domain: z.string().toLowerCase().min(1).describe("The domain of the groups whose documents it holds."),
  identity: sipUri.describe("Its public service identity, which SUBSCRIBE is sent to."),
  nextHop: sipUri
    .optional()
    .meta({ description: "A SIP URI to route SUBSCRIBE through.", fallback: "as for any request" }),
  xcapRoot: httpUrl
    .transform((text) => new URL(text.endsWith("/") ? text : `${text}/`))
    .describe("An http or https URL. Nothing outside it is fetched."),
  token: z
    .string()
    .regex(/^[!-~]+$/, "expected a token without spaces")
    .optional()
    .describe("A bearer token for XCAP."),
  profileIndex: z
    .int()
    .min(0)
    .max(255)
    .optional()
    .describe("With it, the profiles of the domain's users come from there too: those of this index."),
  subscriptionSeconds: z.int().min(1).max(WEEK).default(600).describe("The Expires that is asked for."),
  outageSeconds: z
    .int()
    .min(1)
    .max(WEEK)
    .default(86_400)
    .describe("How long a document is served after it could not be kept current."),
});

/** An outside group management server (TS 24.481). */
export type GroupServer = z.output<typeof groupServer>;

/** MCPTT_GROUP_SERVERS: a JSON list. */
export const groupServerList = jsonList(groupServer, "servers")
  .refine((all) => new Set(all.map(({ domain }) => domain)).size === all.length, "a domain is listed twice")
  .transform((all) => (all.length > 0 ? all : undefined));
