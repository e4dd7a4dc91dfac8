import { z } from "zod";
import { groupServerList } from "../directory/group-servers.ts";
import { httpUrl } from "../directory/http.ts";
import { partnerList } from "../signalling/partners.ts";

export interface HostPort {
  host: string;
  port: number;
}

export const formatHostPort = ({ host, port }: HostPort): string =>
  host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;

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

export const wholeNumber = (fallback: number, least = 1): z.ZodType<number> =>
  z.coerce.number().int().min(least).default(fallback);

const addresses = commaList(hostPort).optional();
const identity = z
  .string()
  .regex(/^sips?:\S+$/i, "expected a SIP URI")
  .optional();

const commonShape = {
  DATABASE_URL: z.string().optional(),
  NATS_URL: commaList(z.string()).optional(),
  LOG_LEVEL: z.enum(["trace", "debug", "info", "warn", "error", "silent"]).default("info"),
  MCPTT_DOMAIN: z.string().toLowerCase().default("mcptt.test"),
  MCPTT_BUS_PREFIX: z
    .string()
    .regex(/^[\w-]+$/, "expected letters, digits, - or _")
    .default("mcptt"),
  MCPTT_RETENTION_DAYS: wholeNumber(90),
  MCPTT_HEALTH_LISTEN: hostPort.optional(),
  MCPTT_GRPC_LISTEN: hostPort.optional(),
  MCPTT_GRPC_TOKEN: z.string().optional(),
  MCPTT_MANAGEMENT_ADDRESSES: addresses,
  MCPTT_DIRECTORY_ADDRESSES: addresses,
  MCPTT_PARTICIPATING_ADDRESSES: addresses,
  MCPTT_AFFILIATION_ADDRESSES: addresses,
  MCPTT_MEDIA_ADDRESSES: addresses,
  MCPTT_PARTNERS: partnerList.optional(),
  MCPTT_GROUP_SERVERS: groupServerList.optional(),
  MCPTT_OIDC_ISSUER: httpUrl.optional(),
  MCPTT_OIDC_JWKS_URL: httpUrl.optional(),
  MCPTT_OIDC_AUDIENCE: z.string().optional(),
  MCPTT_OIDC_CLAIM: z.string().optional(),
  MCPTT_OIDC_SCOPE: z.string().optional(),
  MCPTT_IDENTITY_PARTICIPATING: identity,
  MCPTT_IDENTITY_PRE_ESTABLISHED: identity,
  MCPTT_IDENTITY_TERMINATING: identity,
  MCPTT_IDENTITY_CONTROLLING: identity,
  MCPTT_IDENTITY_PRIVATE_CALL: identity,
  MCPTT_IDENTITY_FIRST_TO_ANSWER: identity,
  MCPTT_IDENTITY_AMBIENT_LISTENING: identity,
};

export type CommonSettings = z.output<z.ZodObject<typeof commonShape>>;
export type Settings<Shape extends z.ZodRawShape> = CommonSettings & z.output<z.ZodObject<Shape>>;

export class SettingError extends Error {}

/** An empty variable counts as unset. */
export function parseSettings<Shape extends z.ZodRawShape>(shape: Shape, env: NodeJS.ProcessEnv): Settings<Shape> {
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value));
  const result = z.object({ ...commonShape, ...shape }).safeParse(given);
  if (result.success) return result.data as Settings<Shape>;
  throw new SettingError(result.error.issues.map(({ path, message }) => `${String(path[0])}: ${message}`).join("; "));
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
