import { commaList } from "@mcptt/runtime";
import { z } from "zod";
import { sameSecret } from "../http/same-secret.ts";

export const callerSchema = z
  .object({
    name: z.string().describe("The author of the caller's changes"),
    role: z.enum(["read-only", "administrator"]),
  })
  .meta({ id: "Caller" });

export type Caller = z.output<typeof callerSchema>;

export interface NamedToken extends Caller {
  token: string;
}

/** No message quotes an entry, because a token could be in any part of a wrong one. */
export const namedTokens = commaList(
  z.string().transform((entry, context): NamedToken => {
    const [, name, role, token = ""] = /^([\w.@-]{1,64}):([^:]+):([!-~]+)$/.exec(entry) ?? [];
    const caller = callerSchema.safeParse({ name, role }).data;
    if (caller) return { ...caller, token };
    context.addIssue({ code: "custom", message: "expected NAME:read-only:TOKEN or NAME:administrator:TOKEN" });
    return z.NEVER;
  }),
).refine((all) => new Set(all.map(({ token }) => token)).size === all.length, "two entries have the same token");

export interface TokenSettings {
  MCPTT_ADMIN_TOKEN?: string | undefined;
  MCPTT_API_TOKENS?: NamedToken[] | undefined;
}

export function tokensOf({ MCPTT_ADMIN_TOKEN: token, MCPTT_API_TOKENS: named = [] }: TokenSettings): NamedToken[] {
  return token ? [...named, { name: "admin", role: "administrator", token }] : named;
}

/** Whose bearer token an Authorization header holds. */
export function callerOf(authorization: string | undefined, settings: TokenSettings): Caller | undefined {
  const [, given = ""] = /^Bearer +(.*)$/i.exec(authorization ?? "") ?? [];
  const found = tokensOf(settings).find(({ token }) => sameSecret(given, token));
  return found && { name: found.name, role: found.role };
}
