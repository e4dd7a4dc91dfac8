import {
  addressRange,
  type callConfiguration,
  commaList,
  type floorConfiguration,
  hostPort,
  httpUrl,
  type Settings,
  wholeNumber,
} from "@mcptt/runtime";
import { z } from "zod";
import { namedTokens } from "./admin-api/callers.ts";
import { clientList } from "./sign-in/openid/clients.ts";

export const settingsShape = {
  MCPTT_HTTP_LISTEN: hostPort
    .prefault("127.0.0.1:8080")
    .describe("Tokens and the admin API. A replica that finds the port taken tries it again every 100 ms."),
  MCPTT_HTTP_PROXIES: commaList(addressRange)
    .prefault("")
    .describe(
      "Comma list of the addresses and CIDR ranges of proxies whose `X-Forwarded-For` is believed. Without it, all who come through a proxy share the limits for one address.",
    ),
  MCPTT_PUBLIC_URL: httpUrl
    .refine((url) => !/[?#]/.test(url), "expected no query or fragment")
    .optional()
    .meta({
      description:
        "The URL by which clients reach the HTTP port. Documents name it, and with `/idms` it is the issuer of tokens. `mcptt up` sets it from `--advertise`.",
      fallback: "`https://DOMAIN`",
    }),
  MCPTT_IDMS_CLIENTS: clientList.describe(
    "The [OpenID Connect clients](standard-clients.md#sign-in): a comma list of `CLIENT_ID=REDIRECT_URI`.",
  ),
  MCPTT_PROVISION: z
    .string()
    .optional()
    .describe("A [fleet file](fleet.md) to apply at each start. Its `domain` must be `MCPTT_DOMAIN`."),
  MCPTT_PROVISION_MODE: z
    .enum(["replace", "if-empty"])
    .default("replace")
    .describe("`if-empty` applies the file only to a database that has never held a fleet."),
  MCPTT_ADMIN_TOKEN: z
    .string()
    .trim()
    .optional()
    .describe("The bearer token of `/api/v1/`. It is the administrator `admin`; `mcptt up` makes one up."),
  MCPTT_API_TOKENS: namedTokens
    .optional()
    .describe(
      "Further [API tokens](admin.md#tokens): a comma list of `NAME:read-only:TOKEN` or `NAME:administrator:TOKEN`.",
    ),
  MCPTT_HISTORY_DAYS: z.coerce
    .number()
    .int()
    .min(1)
    .optional()
    .describe("How long the [views](history.md) keep what is over. Default: `MCPTT_RETENTION_DAYS`."),
  MCPTT_TOKEN_LIFETIME_SECONDS: wholeNumber(12 * 3600).describe("How long an access token is valid."),
  MCPTT_KMS_SECRET: z
    .string()
    .trim()
    .min(32, "expected at least 32 random characters")
    .optional()
    .describe(
      "The [key server](encryption.md)'s master secret: 32 random characters or more, the same for every replica, and given to no other service. Without it there are no encrypted calls; `mcptt up` makes one up.",
    ),
  MCPTT_KMS_PERIOD_SECONDS: wholeNumber(30 * 86_400, 3600).describe(
    "How long a user's keys last: an hour or more, and the same for every replica.",
  ),
};

export type ManagementSettings = Settings<typeof settingsShape & typeof callConfiguration & typeof floorConfiguration>;

/** Without a closing slash. */
export const publicUrlOf = ({ MCPTT_PUBLIC_URL: url, MCPTT_DOMAIN: domain }: ManagementSettings): string =>
  url ? new URL(url).href.replace(/\/$/, "") : `https://${domain}`;
