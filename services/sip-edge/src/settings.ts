import { isIP } from "node:net";
import { addressRange, commaList, hostPort, type Settings, sipUri, wholeNumber } from "@mcptt/runtime";
import { formatHostPort, parseHostPort, withinRanges } from "@mcptt/sip";
import { z } from "zod";
import { MAX_REGISTRATION_SECONDS } from "./registrar/contacts.ts";

const advertised = z.string().transform((text, context) => {
  try {
    return parseHostPort(isIP(text) === 6 ? `[${text}]` : text);
  } catch {
    context.addIssue({ code: "custom", message: `expected HOST or HOST:PORT, got "${text}"` });
    return z.NEVER;
  }
});

const dnsServer = advertised.transform(({ host, port = 53 }, context) => {
  if (isIP(host) && port > 0) return formatHostPort(host, port);
  context.addIssue({ code: "custom", message: `expected IP or IP:PORT, got "${host}"` });
  return z.NEVER;
});

export const edgeSettings = {
  MCPTT_SIP_LISTEN: commaList(hostPort).prefault("127.0.0.1:5060"),
  MCPTT_SIP_SHARED_LISTEN: commaList(hostPort).prefault(""),
  MCPTT_SIP_ADVERTISE: advertised.optional(),
  MCPTT_TRUST: commaList(addressRange).transform(withinRanges).prefault(""),
  MCPTT_TRUST_NAMES: commaList(
    z
      .string()
      .toLowerCase()
      .regex(/^[\w.-]+$/, "expected a host name"),
  ).prefault(""),
  MCPTT_SIP_TLS_LISTEN: commaList(hostPort).prefault(""),
  MCPTT_SIP_TLS_SHARED_LISTEN: commaList(hostPort).prefault(""),
  MCPTT_SIP_TLS_CERT: z.string().optional(),
  MCPTT_SIP_TLS_KEY: z.string().optional(),
  MCPTT_SIP_TLS_CA: z.string().optional(),
  MCPTT_DNS_SERVERS: commaList(dnsServer).prefault(""),
  MCPTT_REGISTRAR: z.enum(["on", "off"]).default("on"),
  MCPTT_OUTBOUND_PROXY: sipUri.optional(),
  MCPTT_SIP_MIN_EXPIRES: z.coerce.number().int().min(1).max(MAX_REGISTRATION_SECONDS).default(60),
  MCPTT_SIP_REQUESTS_PER_SECOND: wholeNumber(500),
  MCPTT_SIP_MAX_PENDING: wholeNumber(5000),
  MCPTT_SIP_OVERLOAD_DELAY_MS: wholeNumber(100),
};

export type EdgeSettings = Settings<typeof edgeSettings>;
