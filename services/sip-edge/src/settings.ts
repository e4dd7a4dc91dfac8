import { isIP } from "node:net";
import {
  addressRange,
  advertiseSettings,
  commaList,
  hostPort,
  type Settings,
  sipUri,
  wholeNumber,
} from "@mcptt/runtime";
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
  MCPTT_SIP_LISTEN: commaList(hostPort)
    .prefault("127.0.0.1:5060")
    .describe(
      "Comma list of HOST:PORT, each bound on UDP and TCP. `[::]` is IPv6 only; list `0.0.0.0` as well for both.",
    ),
  MCPTT_SIP_SHARED_LISTEN: commaList(hostPort)
    .prefault("")
    .describe(
      "The same, for ports that replicas on one machine compete for. Whoever binds one serves it; the others try every 100 ms.",
    ),
  MCPTT_SIP_ADVERTISE: advertised.optional().meta({
    description:
      "HOST or HOST:PORT for Via and Contact. On a wildcard address the default is the interface on the far end's subnet, else the first external one.",
    fallback: "the bound address",
  }),
  ...advertiseSettings,
  MCPTT_TRUST: commaList(addressRange)
    .transform(withinRanges)
    .prefault("")
    .describe(
      "Comma list of addresses and CIDR ranges that may assert any identity: an [IMS core](interworking.md#behind-an-ims-core).",
    ),
  MCPTT_TRUST_NAMES: commaList(
    z
      .string()
      .toLowerCase()
      .regex(/^[\w.-]+$/, "expected a host name"),
  )
    .prefault("")
    .describe("Comma list of certificate names that are trusted as `MCPTT_TRUST` is."),
  MCPTT_SIP_TLS_LISTEN: commaList(hostPort)
    .prefault("")
    .describe("Comma list of HOST:PORT for SIP on [TLS](interworking.md#tls). Via and Contact carry the bound port."),
  MCPTT_SIP_TLS_SHARED_LISTEN: commaList(hostPort)
    .prefault("")
    .describe("The same, for ports that replicas compete for."),
  MCPTT_SIP_TLS_CERT: z.string().optional().describe("A PEM file with the certificate and its chain."),
  MCPTT_SIP_TLS_KEY: z.string().optional().describe("A PEM file with its key, unencrypted."),
  MCPTT_SIP_TLS_CA: z
    .string()
    .optional()
    .describe(
      "A PEM file with the authorities for peers' certificates. Without it no client certificate is asked for.",
    ),
  MCPTT_DNS_SERVERS: commaList(dnsServer).prefault("").meta({
    description: "Comma list of IP or IP:PORT to look up SIP servers with. The hosts file is then not read.",
    fallback: "the system's",
  }),
  MCPTT_REGISTRAR: z
    .enum(["on", "off"])
    .default("on")
    .describe("With `off`, only third-party REGISTERs are taken, and only peers are served."),
  MCPTT_OUTBOUND_PROXY: sipUri.optional().describe("A SIP URI that new requests for other systems go by."),
  MCPTT_SIP_MIN_EXPIRES: z.coerce
    .number()
    .int()
    .min(1)
    .max(MAX_REGISTRATION_SECONDS)
    .default(60)
    .describe("The shortest registration, in seconds."),
  MCPTT_SIP_REQUESTS_PER_SECOND: wholeNumber(500).describe("Requests from one untrusted address and port."),
  MCPTT_SIP_MAX_PENDING: wholeNumber(5000).describe(
    "Messages that wait for their stream before new requests are refused.",
  ),
  MCPTT_SIP_OVERLOAD_DELAY_MS: wholeNumber(100).describe(
    "Delay in the queues at which new requests begin to be refused; see [Overload](reliability.md#overload).",
  ),
};

export type EdgeSettings = Settings<typeof edgeSettings>;
