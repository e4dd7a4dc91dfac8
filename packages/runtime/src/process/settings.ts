import { formatHostPort as joinHostAndPort } from "@mcptt/sip";
import { z } from "zod";
import { groupServerList } from "../directory/group-servers.ts";
import { httpUrl } from "../directory/http.ts";
import { partnerList } from "../signalling/partners.ts";
import { authorityFile } from "./authority.ts";
import { unknownSettings } from "./unknown-settings.ts";

export interface HostPort {
  host: string;
  port: number;
}

export const formatHostPort = ({ host, port }: HostPort): string => joinHostAndPort(host, port);

/** HOST:PORT, with an IPv6 host in brackets. */
export const hostPort = z.string().transform((text, context): HostPort => {
  const match = /^(?:\[([^\]]+)\]|([^:\s]+)):(\d{1,5})$/.exec(text);
  const port = Number(match?.[3]);
  if (match && port <= 65535) return { host: match[1] ?? match[2] ?? "", port };
  context.addIssue({ code: "custom", message: `expected HOST:PORT, got "${text}"` });
  return z.NEVER;
});

export const commaList = <Item>(item: z.ZodType<Item, string>): z.ZodType<Item[], string> =>
  z
    .string()
    .transform((text) => text.split(",").flatMap((element) => element.trim() || []))
    .pipe(z.array(item));

export const milliseconds = (fallback: number, least: number, most: number): z.ZodType<number> =>
  z.coerce.number().int().min(least).max(most).default(fallback);

export const wholeNumber = (fallback: number, least = 1): z.ZodType<number> =>
  z.coerce.number().int().min(least).default(fallback);

const addresses = commaList(hostPort)
  .refine((list) => list.length > 0, "expected HOST:PORT")
  .optional();
const identity = z
  .string()
  .regex(/^sips?:\S+$/i, "expected a SIP URI")
  .optional();

export const commonShape = {
  DATABASE_URL: z
    .string()
    .optional()
    .describe(
      "Postgres. Each service makes and migrates a schema named after it. Session locks are used, so a pooler must be in session mode.",
    ),
  NATS_URL: commaList(z.string())
    .optional()
    .describe(
      "Comma list of servers. Credentials come from the first: `nats://TOKEN@HOST` or `nats://USER:PASSWORD@HOST`. `tls://` turns TLS on.",
    ),
  MCPTT_DATABASE_CA: authorityFile.optional().meta({
    description:
      "A PEM file with the authorities for Postgres. With it TLS is required and the host name checked, whatever the URL's `sslmode`.",
    fallback: "as the URL says",
  }),
  MCPTT_NATS_CA: authorityFile.optional().meta({
    description: "The same for NATS. The certificate must name one of the hosts in `NATS_URL`.",
    fallback: "Node's",
  }),
  LOG_LEVEL: z
    .enum(["trace", "debug", "info", "warn", "error", "silent"])
    .default("info")
    .describe("`trace`, `debug`, `info`, `warn`, `error` or `silent`."),
  MCPTT_DOMAIN: z.string().toLowerCase().default("mcptt.test").describe("The SIP domain."),
  MCPTT_BUS_PREFIX: z
    .string()
    .regex(/^[\w-]+$/, "expected letters, digits, - or _")
    .default("mcptt")
    .describe("First token of every subject, so that clusters can share a NATS."),
  MCPTT_RETENTION_DAYS: wholeNumber(90).describe(
    "Age at which refusals, and events that a snapshot covers, are deleted.",
  ),
  MCPTT_REPLICA: z
    .string()
    .optional()
    .meta({ description: "This replica's name in `mcptt status`.", fallback: "the host name" }),
  MCPTT_FAILED_SIGN_INS_PER_ADDRESS: wholeNumber(1000).describe(
    "Wrong passwords in a minute, for whichever users, after which an address is refused. Radios behind one NAT or proxy share it.",
  ),
  MCPTT_HEALTH_LISTEN: hostPort.optional().describe("HOST:PORT for `/healthz`, `/readyz`, `/status` and `/metrics`."),
  MCPTT_GRPC_LISTEN: hostPort.optional().describe("HOST:PORT, for the services that answer gRPC."),
  MCPTT_GRPC_TOKEN: z.string().optional().describe("A shared secret that every gRPC call must carry."),
  MCPTT_MANAGEMENT_ADDRESSES: addresses.describe(
    "Where to find management: a comma list of HOST:PORT. A name stands for all its addresses, and is looked up every second.",
  ),
  MCPTT_DIRECTORY_ADDRESSES: addresses.describe("The same for group-mgmt-client."),
  MCPTT_PARTICIPATING_ADDRESSES: addresses.describe("The same for participating."),
  MCPTT_AFFILIATION_ADDRESSES: addresses.describe("The same for affiliation."),
  MCPTT_CONTROLLING_ADDRESSES: addresses.describe("The same for controlling. Only management needs it."),
  MCPTT_EDGE_ADDRESSES: addresses.describe("The same for the gRPC port of sip-edge. Only management needs it."),
  MCPTT_MEDIA_ADDRESSES: addresses.describe("The same for media."),
  MCPTT_PARTNERS: partnerList
    .optional()
    .describe("The fleet file's [partners](fleet.md#partners) as a JSON list, the same for every service."),
  MCPTT_GROUP_SERVERS: groupServerList
    .optional()
    .describe("A JSON list of [outside group management servers](#outside-group-management-servers)."),
  MCPTT_OIDC_ISSUER: httpUrl
    .optional()
    .describe("The provider's `iss`, to the letter. Its keys are found by discovery."),
  MCPTT_OIDC_JWKS_URL: httpUrl.optional().meta({
    description:
      "Where its keys are. Without an issuer beside it, any `iss` is taken, so set both if tenants share keys.",
    fallback: "discovered",
  }),
  MCPTT_OIDC_AUDIENCE: z
    .string()
    .optional()
    .meta({ description: "A value that `aud` must hold.", fallback: "not checked" }),
  MCPTT_OIDC_CLAIM: z.string().optional().meta({
    description: "The top-level claim that holds the MCPTT ID. Users must not be able to edit it.",
    fallback: "`mcptt_id`",
  }),
  MCPTT_OIDC_SCOPE: z
    .string()
    .optional()
    .meta({ description: "The scope that a token must have.", fallback: "`3gpp:mc:ptt_service`" }),
  MCPTT_IDENTITY_PARTICIPATING: identity.meta({
    description: "The identity of the participating function, to which clients send.",
    fallback: "`sip:participating@DOMAIN`",
  }),
  MCPTT_IDENTITY_PRE_ESTABLISHED: identity.meta({
    description: "The identity for pre-established sessions.",
    fallback: "`sip:pre-established@DOMAIN`",
  }),
  MCPTT_IDENTITY_TERMINATING: identity.meta({
    description: "The identity of the terminating participating function.",
    fallback: "`sip:terminating@DOMAIN`",
  }),
  MCPTT_IDENTITY_CONTROLLING: identity.meta({
    description: "The identity of the controlling function of groups and aliases.",
    fallback: "`sip:controlling@DOMAIN`",
  }),
  MCPTT_IDENTITY_PRIVATE_CALL: identity.meta({
    description: "The identity of the controlling function of private calls.",
    fallback: "`sip:private-call@DOMAIN`",
  }),
  MCPTT_IDENTITY_FIRST_TO_ANSWER: identity.meta({
    description: "The same for first-to-answer calls.",
    fallback: "`sip:first-to-answer@DOMAIN`",
  }),
  MCPTT_IDENTITY_AMBIENT_LISTENING: identity.meta({
    description: "The same for ambient listening.",
    fallback: "`sip:ambient-listening@DOMAIN`",
  }),
};

export type CommonSettings = z.output<z.ZodObject<typeof commonShape>>;
export type Settings<Shape extends z.ZodRawShape> = CommonSettings & z.output<z.ZodObject<Shape>>;

export class SettingError extends Error {}

/** An empty variable counts as unset. */
export function parseSettings<Shape extends z.ZodRawShape>(shape: Shape, env: NodeJS.ProcessEnv): Settings<Shape> {
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value));
  const whole = { ...commonShape, ...shape };
  const result = z.object(whole).safeParse(given);
  const faults = [
    ...(result.error?.issues ?? []).map(({ path, message }) => `${String(path[0])}: ${message}`),
    ...unknownSettings(given, Object.keys(whole)),
  ];
  if (faults.length > 0) throw new SettingError(faults.join("; "));
  return result.data as Settings<Shape>;
}

/** A setting that only some services need. */
export function needSetting<Name extends keyof CommonSettings>(
  settings: CommonSettings,
  name: Name,
): NonNullable<CommonSettings[Name]> {
  const value = settings[name];
  if (value === undefined) throw new SettingError(`${name}: must be set`);
  return value;
}
