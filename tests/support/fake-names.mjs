// Stands in for the system's resolver, which a test cannot point at a DNS server of its own.
import dns from "node:dns";
import { readFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { isIP } from "node:net";

/** Makes `dns.lookup` answer with `addressesOf(name)`, and ask nobody. Returns the way back. */
export function fakeNames(addressesOf) {
  const real = [dns.lookup, dns.promises.lookup];
  dns.promises.lookup = async (name, options) => {
    const found = (isIP(name) ? [name] : (addressesOf(name) ?? [])).map((address) => ({
      address,
      family: isIP(address),
    }));
    if (found.length === 0) throw Object.assign(new Error(`getaddrinfo ENOTFOUND ${name}`), { code: "ENOTFOUND" });
    return options?.all ? found : found[0];
  };
  dns.lookup = (name, options, done = options) => {
    const answer = (found) => (options?.all ? done(null, found) : done(null, found.address, found.family));
    dns.promises.lookup(name, options).then(answer, done);
  };
  syncBuiltinESMExports();
  return () => {
    [dns.lookup, dns.promises.lookup] = real;
    syncBuiltinESMExports();
  };
}

// For another process: NODE_OPTIONS="--import THIS_FILE", and a JSON file of addresses by name.
const file = process.env.FAKE_NAMES_FILE;
if (file) fakeNames((name) => JSON.parse(readFileSync(file, "utf8"))[name]);
