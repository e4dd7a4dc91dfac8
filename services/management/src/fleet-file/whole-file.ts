import { parseUri } from "@mcptt/sip";
import type { z } from "zod";
import { type Fleet, IDENTITY_NAMES } from "./fleet.ts";
import { partnerGroups, partnerSchema } from "./partners.ts";
import { Regrouping } from "./regrouping.ts";
import { entrySchemas } from "./schema.ts";
import { newId, Owners } from "./scope.ts";
import { domainName, fail, field, hint, list, mapping, quoted, serviceUri, uri, withDefault } from "./values.ts";

function declaredIds(entries: unknown): Set<string> {
  const ids = Array.isArray(entries) ? entries.map((entry) => uri.safeParse(field(entry, "id")).data) : [];
  return new Set(ids.filter((id) => id !== undefined));
}

/** The schema for one parse of `file`. It looks ahead at what the file declares, so one pass finds every mistake. */
export function fleetSchema(file: unknown): z.ZodType<Fleet> {
  const domain = domainName.safeParse(field(file, "domain")).data ?? "";
  const ids = new Owners();
  for (const name of IDENTITY_NAMES) {
    if (!field(field(file, "identities"), name)) ids.claim(`sip:${name}@${domain}`, `the ${name} identity`);
  }

  /** Another domain's identities are that system's to know. */
  const reference = (known: Set<string>, what: string): z.ZodType<string> =>
    uri.transform((id, context) =>
      known.has(id) || parseUri(id).host !== domain
        ? id
        : fail(context, () => `${quoted(id)} is not ${what} in this file${hint(id, known)}`),
    );
  const userIds = declaredIds(field(file, "users"));
  const groupIds = new Set([...declaredIds(field(file, "groups")), ...partnerGroups(field(file, "partners"))]);
  const { user, group, alias } = entrySchemas({
    domain,
    ids,
    references: {
      user: reference(userIds, "a user"),
      callee: reference(new Set([...userIds, ...declaredIds(field(file, "aliases"))]), "a user"),
      group: reference(groupIds, "a group"),
    },
    regrouping: new Regrouping(field(file, "groups")),
  });

  const identities = mapping(
    Object.fromEntries(IDENTITY_NAMES.map((name) => [name, newId(ids, `the ${name} identity`, serviceUri).nullish()])),
  ).transform((given) => Object.fromEntries(Object.entries(given).filter(([, id]) => id)));

  return mapping({
    domain: domainName,
    identities: withDefault<Fleet["identities"]>(identities, {}),
    users: withDefault(list(user), []),
    groups: withDefault(list(group), []),
    aliases: withDefault(list(alias), []),
    partners: withDefault(list(partnerSchema((id, owner) => ids.claim(id, owner))), []),
  });
}
