import { canonicalUri, isAddressRange, parseUri } from "@mcptt/sip";
import { z } from "zod";
import { jsonList } from "../json-list.ts";

export const sipUri = z.string().transform((text, context) => {
  try {
    if (parseUri(text).scheme !== "tel") return text;
  } catch {}
  context.addIssue({ code: "custom", message: `expected a SIP URI, got "${text}"` });
  return z.NEVER;
});
const identity = sipUri.transform((uri) => canonicalUri(uri));

export const addressRange = z
  .string()
  .refine(isAddressRange, { error: ({ input }) => `expected an IP address or a CIDR range, got "${input}"` });

const partner = z
  .strictObject({
    domain: z.string().toLowerCase().min(1),
    /** Groups of our own domain that it hosts, when it is another server of this system. */
    groups: z.array(identity).default([]),
    controlling: identity.optional(),
    terminating: identity.optional(),
    /** Where its requests are sent. Without it, DNS or the outbound proxy decides. */
    nextHop: sipUri.optional(),
    /** Addresses or CIDR ranges that its requests come from. */
    addresses: z.array(addressRange).default([]),
    /** TS 24.379 10.1.1.5.2.2 steps 4 and 5. */
    mutualAid: z.enum(["none", "untrusted", "trusted"]).default("none"),
    /** Its users may open the microphones of ours. */
    ambientListening: z.boolean().default(false),
  })
  .transform(({ controlling, terminating, ...rest }) => ({
    ...rest,
    controlling: controlling ?? `sip:controlling@${rest.domain}`,
    terminating: terminating ?? `sip:terminating@${rest.domain}`,
  }));

/** Another MCPTT server. Its controlling identity is its name in `Flow.partner`. */
export type Partner = z.output<typeof partner>;

/** MCPTT_PARTNERS: a JSON list. */
export const partnerList = jsonList(partner, "partners");
