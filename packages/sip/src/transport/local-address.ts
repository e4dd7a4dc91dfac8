import { BlockList, isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";

export const isWildcard = (host: string): boolean => host === "0.0.0.0" || host === "::";

/** For a socket bound to `bound`: which of our addresses to name to a given host. */
export function addressFacing(bound: string): (remoteHost: string) => string {
  if (!isWildcard(bound)) return () => bound;
  const family = isIPv6(bound) ? "ipv6" : "ipv4";
  const candidates = Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter((entry) => entry.family.toLowerCase() === family && !entry.scopeid)
    .map(({ address, cidr, internal }) => {
      const subnet = new BlockList();
      if (cidr) subnet.addSubnet(address, Number(cidr.split("/")[1]), family);
      return { address, internal, subnet };
    });
  const usual = candidates.find(({ internal }) => !internal) ?? candidates[0];
  return (host) => (candidates.find(({ subnet }) => subnet.check(host, family)) ?? usual)?.address ?? bound;
}
