import { lookup } from "node:dns/promises";
import { BlockList, isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import { errorCode, StartupError } from "./errors.ts";

export const LOOPBACK = "127.0.0.1";

const loopback = new BlockList();
loopback.addSubnet("127.0.0.0", 8, "ipv4");
loopback.addAddress("::1", "ipv6");

const wildcard = new BlockList();
wildcard.addAddress("0.0.0.0", "ipv4");
wildcard.addAddress("::", "ipv6");

const familyOf = (address: string): "ipv4" | "ipv6" => (isIPv6(address) ? "ipv6" : "ipv4");

export function isLoopback(address: string): boolean {
  return loopback.check(address, familyOf(address));
}

/** `--bind ::` means every address of both families. */
export function isDualStack(bind: string): boolean {
  return isIPv6(bind) && wildcard.check(bind, "ipv6");
}

export function hostPort(host: string, port: number): string {
  return isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}

/** The address at which radios reach a socket bound to `bind`. */
export function reachableAddress(bind: string): string {
  if (!wildcard.check(bind, familyOf(bind))) return bind;
  const external = Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ internal }) => !internal);
  const ipv4 = external.find(({ family }) => family === "IPv4");
  const ipv6 = isIPv6(bind) ? external.find(({ scopeid }) => scopeid === 0) : undefined;
  return (ipv4 ?? ipv6)?.address ?? LOOPBACK;
}

/** SDP carries an address, not a name. It must be of a family that a socket bound to `bind` can serve. */
export async function mediaAddress(advertise: string, bind: string): Promise<string> {
  const family = isDualStack(bind) ? 0 : isIPv6(bind) ? 6 : 4;
  const found = await lookup(advertise, { family }).catch((error: unknown) => {
    throw new StartupError(`--advertise ${advertise} does not resolve (${errorCode(error)}).`);
  });
  if (wildcard.check(found.address, familyOf(found.address)) || (family !== 0 && found.family !== family)) {
    throw new StartupError(`Radios cannot reach --bind ${bind} at --advertise ${advertise}.`);
  }
  return found.address;
}
