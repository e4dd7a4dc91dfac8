import type { CommonSettings } from "@mcptt/runtime";
import { canonicalUri } from "@mcptt/sip";
import type { z } from "zod";
import { IDENTITY_NAMES } from "./fleet.ts";
import { Regrouping } from "./regrouping.ts";
import { fail, quoted, uri } from "./values.ts";

/** Who has taken each name so far. */
export class Owners {
  readonly #owners = new Map<string, string>();

  /** Returns the earlier owner, if there is one. */
  claim(name: string, owner: string): string | undefined {
    const earlier = this.#owners.get(name);
    if (earlier === undefined) this.#owners.set(name, owner);
    return earlier;
  }
}

/** What an entry is checked against, beside its own values. */
export interface Scope {
  domain: string;
  ids: Owners;
  /** A callee is a user or an alias. */
  references: Record<"user" | "callee" | "group", z.ZodType<string>>;
  regrouping: Regrouping;
}

export const newId = (ids: Owners, owner: string, form: z.ZodType<string> = uri): z.ZodType<string> =>
  form.transform((id, context) => {
    const earlier = ids.claim(id, owner);
    return earlier ? fail(context, `${quoted(id)} is already the id of ${earlier}`) : id;
  });

export const identityVariable = (name: string): string => `MCPTT_IDENTITY_${name.toUpperCase().replaceAll("-", "_")}`;

export const runningIdentity = (name: string, settings: CommonSettings): string =>
  String(settings[identityVariable(name) as keyof CommonSettings] ?? `sip:${name}@${settings.MCPTT_DOMAIN}`);

/** The running cluster, as far as entries must fit it. It is plain data, so a worker can be given it. */
export interface Surroundings {
  domain: string;
  /** The identities that no entry may have, each with its owner. */
  reserved: [id: string, owner: string][];
}

export function surroundingsOf(settings: CommonSettings): Surroundings {
  const ours = IDENTITY_NAMES.map((name) => [runningIdentity(name, settings), `the ${name} identity`] as const);
  const theirs = (settings.MCPTT_PARTNERS ?? []).flatMap(({ domain, controlling, groups }) => [
    [controlling, `the controlling identity of the partner ${domain}`] as const,
    ...groups.map((id) => [id, `a group of the partner ${domain}`] as const),
  ]);
  return {
    domain: settings.MCPTT_DOMAIN,
    reserved: [...ours, ...theirs].map(([id, owner]) => [canonicalUri(id), owner]),
  };
}

/** For entries that join a stored fleet. How they fit that fleet is checked as they are stored. */
export function joiningScope({ domain, reserved }: Surroundings, groups: unknown[] = []): Scope {
  const ids = new Owners();
  for (const [id, owner] of reserved) ids.claim(id, owner);
  return { domain, ids, references: { user: uri, callee: uri, group: uri }, regrouping: new Regrouping(groups) };
}
