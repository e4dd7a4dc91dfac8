import { sha256, toOctets } from "./octets.ts";

/** From 1900 to 1970. */
export const NTP_EPOCH_SECONDS = 2_208_988_800;

/** How a key server names its users' keys. */
export interface KeyDomain {
  kmsUri: string;
  periodSeconds: number;
  offsetSeconds: number;
}

/** The number of the key period that holds `time`, which is in milliseconds since 1970. */
export const periodAt = ({ periodSeconds, offsetSeconds }: KeyDomain, time: number): number =>
  Math.floor((Math.floor(time / 1000) + NTP_EPOCH_SECONDS - offsetSeconds) / periodSeconds);

export const startOf = ({ periodSeconds, offsetSeconds }: KeyDomain, period: number): number =>
  (period * periodSeconds + offsetSeconds - NTP_EPOCH_SECONDS) * 1000;

const shortest = (value: number): Buffer => toOctets(value, Math.ceil(value.toString(16).length / 2));

/** TS 33.180 F.2.1: a user's public key for one period. */
export function uidOf(user: string, { kmsUri, periodSeconds, offsetSeconds }: KeyDomain, period: number): Buffer {
  const parameters = [
    ...["MIKEY-SAKKE-UID", user, kmsUri].map((text) => Buffer.from(text)),
    ...[periodSeconds, offsetSeconds, period].map(shortest),
  ];
  return sha256(Buffer.of(0), ...parameters.flatMap((value) => [value, toOctets(value.length, 2)]));
}
