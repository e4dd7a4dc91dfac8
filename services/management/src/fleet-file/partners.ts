import type { Partner } from "@mcptt/runtime";
import { isAddressRange, parseUri } from "@mcptt/sip";
import type { z } from "zod";
import {
  choice,
  domainName,
  fail,
  field,
  flag,
  mapping,
  quoted,
  scalar,
  serviceUri,
  set,
  uri,
  withDefault,
} from "./values.ts";

const addressRange = scalar("an IP address or a CIDR range").transform((text, context) =>
  isAddressRange(text.trim()) ? text.trim() : fail(context, `${quoted(text)} is not an IP address or a CIDR range`),
);

/** Kept as written, because its parameters choose the transport. */
const nextHop = scalar("a SIP URI").transform((text, context) => {
  try {
    if (parseUri(text.trim()).scheme !== "tel") return text.trim();
  } catch {}
  return fail(context, `${quoted(text)} is not a SIP URI such as sip:HOST:PORT`);
});

/** The groups that a file's partners host, before the file has been checked. */
export function partnerGroups(partners: unknown): string[] {
  const listed = Array.isArray(partners) ? partners.flatMap((partner) => field(partner, "groups")) : [];
  return listed.flatMap((id) => uri.safeParse(id).data ?? []);
}

/** `claim` takes an identity for an owner, and returns the earlier owner if there is one. */
export function partnerSchema(claim: (id: string, owner: string) => string | undefined): z.ZodType<Partner> {
  return mapping({
    domain: domainName,
    groups: set(uri),
    controlling: serviceUri.nullish(),
    terminating: serviceUri.nullish(),
    nextHop: nextHop.nullish(),
    addresses: set(addressRange),
    mutualAid: withDefault<Partner["mutualAid"]>(
      choice(["none", "untrusted", "trusted"], "none, untrusted or trusted"),
      "none",
    ),
    ambientListening: flag(false),
  }).transform(({ nextHop, ...given }, context): Partner => {
    const controlling = given.controlling ?? `sip:controlling@${given.domain}`;
    const terminating = given.terminating ?? `sip:terminating@${given.domain}`;
    const take = (id: string, owner: string, key: string): void => {
      const earlier = claim(id, `${owner} of the partner ${given.domain}`);
      if (earlier) fail(context, `${quoted(id)} is already the id of ${earlier}`, [key]);
    };
    take(controlling, "the controlling identity", given.controlling ? "controlling" : "domain");
    for (const group of given.groups) take(group, "a group", "groups");
    return { ...given, controlling, terminating, ...(nextHop && { nextHop }) };
  });
}
