import { isIP } from "node:net";
import { advertiseSettings, type Settings, wholeNumber } from "@mcptt/runtime";
import { z } from "zod";
import { canonicalAddress, isUnspecified } from "./ports/addresses.ts";
import { legsIn, type PortRange } from "./ports/port-pool.ts";

const ipAddress = z.string().transform((text, context): string => {
  const address = canonicalAddress(text);
  if (address) return address;
  context.addIssue({ code: "custom", message: `expected an IP address, got "${text}"` });
  return z.NEVER;
});

const portRange = z.string().transform((text, context): PortRange => {
  const [, low, high] = /^(\d+)-(\d+)$/.exec(text) ?? [];
  const range = { low: Number(low), high: Number(high) };
  if (range.low >= 1024 && range.high <= 65535 && legsIn(range) > 0) return range;
  const message = `expected LOW-HIGH within 1024-65535 with room for a leg's 4 ports, got "${text}"`;
  context.addIssue({ code: "custom", message });
  return z.NEVER;
});

const milliseconds = (fallback: number, least: number, most: number): z.ZodType<number> =>
  z.coerce.number().int().min(least).max(most).default(fallback);

export const mediaShape = {
  MCPTT_MEDIA_BIND: ipAddress
    .prefault("127.0.0.1")
    .describe("The IP address of the UDP sockets. `::` takes IPv4 and IPv6."),
  MCPTT_MEDIA_ADVERTISE: z
    .string()
    .transform((text) => canonicalAddress(text) ?? text)
    .refine((host) => isIP(host) || /^([a-z\d-]+\.)*[a-z][a-z\d-]*\.?$/i.test(host), "expected an IP address or a name")
    .refine((host) => !isUnspecified(host), "expected an address that radios can send to")
    .optional()
    .meta({
      description:
        "The IP address in SDP, or a name that is looked up at start. Required when binding `0.0.0.0` or `::`.",
      fallback: "the bind address",
    }),
  ...advertiseSettings,
  MCPTT_MEDIA_PORTS: portRange
    .prefault("10000-29999")
    .describe(
      "UDP ports, LOW-HIGH. A leg has audio on a multiple of 4 and floor control 2 above it. Ports in use are skipped.",
    ),
  MCPTT_MEDIA_FLOOR_RATE: wholeNumber(50).describe("Floor messages a second from one leg."),
  MCPTT_MEDIA_SPEECH_RATE: wholeNumber(200).describe("RTP packets a second from one leg."),
  MCPTT_MEDIA_DRAIN_MS: milliseconds(25_000, 0, 86_400_000).describe(
    "How long SIGTERM waits for sessions to be closed or moved. SIGINT does not wait.",
  ),
  // TS 24.380 8.2.3.5 has no position above 253.
  MCPTT_FLOOR_QUEUE: z.coerce
    .number()
    .int()
    .min(1)
    .max(253)
    .default(32)
    .describe("Requests that may wait for one call's floor; at most 253."),
  // TS 24.380 11.1.
  MCPTT_FLOOR_T1_MS: milliseconds(4000, 10, 6000).describe("Silence that ends a grant; at most 6000."),
  MCPTT_FLOOR_T3_MS: milliseconds(3000, 0, 60_000).describe("How long a revoked talker is still heard."),
  MCPTT_FLOOR_T7_MS: milliseconds(2000, 10, 60_000).describe("Between repeats of Floor Idle, which is sent 10 times."),
  MCPTT_FLOOR_T8_MS: milliseconds(1000, 10, 60_000).describe("Between repeats of Floor Revoke."),
  MCPTT_FLOOR_T20_MS: milliseconds(1000, 10, 60_000).describe(
    "Between repeats of a queued Floor Granted; before the last repeat of a joiner's first floor message.",
  ),
  MCPTT_FLOOR_T55_MS: milliseconds(2000, 10, 4000).describe("Between the three sends of a Connect; at most 4000."),
  MCPTT_FLOOR_T56_MS: milliseconds(2000, 10, 4000).describe("Between the three sends of a Disconnect; at most 4000."),
};

export type MediaSettings = Settings<typeof mediaShape>;
