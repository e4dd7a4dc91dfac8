import { BlockList } from "node:net";
import { memoised } from "../memoised.ts";

const familyOf = (host: string): "ipv4" | "ipv6" => (host.includes(":") ? "ipv6" : "ipv4");

function add(list: BlockList, range: string): void {
  const [, address = "", prefix] = /^\[?([^/\]]+)\]?(?:\/(\d+))?$/.exec(range) ?? [];
  if (prefix === undefined) list.addAddress(address, familyOf(address));
  else list.addSubnet(address, Number(prefix), familyOf(address));
}

/** Whether `text` is an IP address or a CIDR range. */
export function isAddressRange(text: string): boolean {
  try {
    add(new BlockList(), text);
    return true;
  } catch {
    return false;
  }
}

/** A test of whether an address is within one of `ranges`. */
export function withinRanges(ranges: string[]): (host: string) => boolean {
  const list = new BlockList();
  for (const range of ranges) add(list, range);
  return ranges.length > 0 ? memoised((host) => list.check(host, familyOf(host))) : () => false;
}
