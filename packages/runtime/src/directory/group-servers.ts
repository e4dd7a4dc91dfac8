import { z } from "zod";
import { sipUri } from "../signalling/partners.ts";
import { httpUrl } from "./http.ts";

const WEEK = 604_800;

const groupServer = z.strictObject({
  /** Of the groups whose documents it holds. */
  domain: z.string().toLowerCase().min(1),
  /** The Request-URI of a SUBSCRIBE. */
  identity: sipUri,
  nextHop: sipUri.optional(),
  xcapRoot: httpUrl.transform((text) => new URL(text.endsWith("/") ? text : `${text}/`)),
  /** A bearer token for XCAP. */
  token: z
    .string()
    .regex(/^[!-~]+$/, "expected a token without spaces")
    .optional(),
  /** With it, the domain's user profiles come from there too. */
  profileIndex: z.int().min(0).max(255).optional(),
  subscriptionSeconds: z.int().min(1).max(WEEK).default(600),
  outageSeconds: z.int().min(1).max(WEEK).default(86_400),
});

/** An outside group management server (TS 24.481). */
export type GroupServer = z.output<typeof groupServer>;

/** MCPTT_GROUP_SERVERS: a JSON list. */
export const groupServerList = z
  .string()
  .transform((text, context): unknown => {
    try {
      return JSON.parse(text);
    } catch {
      context.addIssue({ code: "custom", message: "expected a JSON list of servers" });
      return z.NEVER;
    }
  })
  .pipe(z.array(groupServer))
  .refine((all) => new Set(all.map(({ domain }) => domain)).size === all.length, "a domain is listed twice")
  .transform((all) => (all.length > 0 ? all : undefined));
