import { isIP } from "node:net";
import { advertiseSettings, floorConfiguration, milliseconds, type Settings, wholeNumber } from "@mcptt/runtime";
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
  ...floorConfiguration,
};

export type MediaSettings = Settings<typeof mediaShape>;
