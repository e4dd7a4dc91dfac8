import { isIP, SocketAddress } from "node:net";

const MAPPED = "::ffff:";

/** One spelling for each IP address, with IPv4-mapped ones as IPv4. Undefined for anything else, such as a name. */
export function canonicalAddress(host: string): string | undefined {
  const bare = host.replace(/^\[(.*)\]$/, "$1");
  const family = isIP(bare);
  if (family !== 6) return family === 4 ? bare : undefined;
  const { address } = new SocketAddress({ address: bare.replace(/%.*/, ""), family: "ipv6" });
  return address.startsWith(MAPPED) && address.includes(".") ? address.slice(MAPPED.length) : address;
}

export const isUnspecified = (canonical: string): boolean => canonical === "0.0.0.0" || canonical === "::";

function isUnicast(canonical: string): boolean {
  if (isUnspecified(canonical)) return false;
  return isIP(canonical) === 4 ? Number.parseInt(canonical, 10) < 224 : !/^ff..:/.test(canonical);
}

/**
 * A peer's address as a socket bound to `bind` reports it and takes it, so that each packet needs only a comparison of
 * strings. Undefined when it is no single host that such a socket can reach.
 */
export function peerAddress(host: string, bind: string): string | undefined {
  const address = canonicalAddress(host);
  if (!address || !isUnicast(address)) return undefined;
  if (isIP(address) === isIP(bind)) return address;
  return bind === "::" ? MAPPED + address : undefined;
}
