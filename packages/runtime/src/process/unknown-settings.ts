import { distance } from "fastest-levenshtein";
import { SETTING_NAMES } from "./setting-names.ts";

const MAX_TYPOS = 3;
/** What Kubernetes puts in every pod's environment for a Service whose name begins with "mcptt". */
const SERVICE_LINK =
  /_SERVICE_(HOST|PORT(_\w+)?)=|_PORT_\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?=|_PORT=(tcp|udp|sctp):/;

/** A complaint for each MCPTT_ variable that nothing reads. Services often share one environment, so another's is fine. */
export function unknownSettings(env: NodeJS.ProcessEnv, own: string[]): string[] {
  const known = [...own, ...SETTING_NAMES];
  return Object.keys(env)
    .filter((name) => /^MCPTT_/i.test(name) && !known.includes(name) && !SERVICE_LINK.test(`${name}=${env[name]}`))
    .map((name) => {
      const typos = (other: string): number => distance(name.toUpperCase(), other);
      const [nearest] = known.filter((other) => typos(other) <= MAX_TYPOS).sort((a, b) => typos(a) - typos(b));
      return `${name}: no such setting${nearest ? ` (did you mean ${nearest}?)` : ""}`;
    });
}
