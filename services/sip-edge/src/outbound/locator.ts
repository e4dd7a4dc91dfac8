import { createHash } from "node:crypto";
import { lookup, Resolver } from "node:dns/promises";
import { isIP } from "node:net";
import { DEFAULT_PORT, DEFAULT_TLS_PORT, type Remote, SipError, type SipUri } from "@mcptt/sip";
import { LRUCache } from "lru-cache";
import { flowKey } from "../flows.ts";

const MAX_TARGETS = 8;
/** Node does not tell an SRV record's own time to live. */
const ANSWER_LIFE = 30_000;
const FAILURE_LIFE = 30_000;
const SERVICES = { udp: "_sip._udp", tcp: "_sip._tcp", tls: "_sips._tcp" };

type Transport = Remote["transport"];

interface Question {
  host: string;
  port: number | undefined;
  /** In order of preference. */
  transports: [Transport, ...Transport[]];
}

interface Server {
  name: string;
  port: number;
  priority: number;
  weight: number;
  transport: Transport;
}

type Found = Server & { addresses: string[] };

/** RFC 3263 4.1, without NAPTR. */
function transportsOf({ scheme, params }: SipUri, usual: Transport | undefined): Question["transports"] {
  const named = params.get("transport")?.toLowerCase();
  if (scheme === "tel" || (named && !Object.hasOwn(SERVICES, named))) {
    throw new SipError(503, "The next hop is not a SIP URI on UDP, TCP or TLS");
  }
  const transport = scheme === "sips" ? "tls" : ((named as Transport | undefined) ?? usual);
  return transport ? [transport] : ["udp", "tcp"];
}

/** RFC 2782's weighted draw, the lowest first. It is the same for each request of a call (RFC 3263 4.4). */
function draw({ name, port, weight }: Server, callId: string): number {
  const chance = (createHash("sha256").update(`${callId} ${name} ${port}`).digest().readUInt32BE() + 1) / 2 ** 32;
  return -Math.log(chance) / (weight || 0.001);
}

const orNone = <Item>(answer: Promise<Item[]>): Promise<Item[]> => answer.catch(() => []);

/** RFC 3263: the addresses behind a SIP URI, in the order to try them. */
export class Locator {
  private readonly resolver = new Resolver({ timeout: 1000, tries: 2 });
  private readonly failures = new LRUCache<string, true>({ max: 1000, ttl: FAILURE_LIFE });
  private readonly answers = new LRUCache<string, Found[], Question>({
    max: 1000,
    ttl: ANSWER_LIFE,
    // An outage of DNS must not stop calls to a server that is still there.
    allowStaleOnFetchRejection: true,
    ignoreFetchAbort: true,
    fetchMethod: (_key, _stale, { context }) => this.ask(context),
  });

  /** Without `servers`, the system's are asked, and its hosts file counts. */
  constructor(private readonly servers: string[]) {
    if (servers.length > 0) this.resolver.setServers(servers);
  }

  /** `usual` is the transport for a URI that names none. */
  async locate(uri: SipUri, callId: string, usual?: Transport): Promise<Remote[]> {
    const { host, port } = uri;
    const transports = transportsOf(uri, usual);
    const context = { host, port, transports };
    const found = await (isIP(host) ? this.ask(context) : this.answers.fetch(JSON.stringify(context), { context }));
    if (!found) throw new SipError(503, `${host} does not resolve`);
    const rank = (server: Server): number => transports.indexOf(server.transport) * 2 ** 16 + server.priority;
    const remotes = found
      .toSorted((a, b) => rank(a) - rank(b) || draw(a, callId) - draw(b, callId))
      .flatMap(({ addresses, port, transport }) =>
        // RFC 5922 4: the certificate is for the URI's host, whatever DNS has made of it.
        addresses.map((address) => ({
          transport,
          host: address,
          port,
          ...(transport === "tls" && { serverName: host }),
        })),
      );
    return remotes.sort((a, b) => Number(this.hasFailed(a)) - Number(this.hasFailed(b))).slice(0, MAX_TARGETS);
  }

  /** It is tried last for a while. */
  failed(remote: Remote): void {
    this.failures.set(flowKey(remote), true);
  }

  hasFailed(remote: Remote): boolean {
    return this.failures.has(flowKey(remote));
  }

  /** RFC 3263 4.2. */
  private async ask({ host, port, transports }: Question): Promise<Found[]> {
    const records = async (transport: Transport): Promise<Server[]> =>
      (await orNone(this.resolver.resolveSrv(`${SERVICES[transport]}.${host}`)))
        .sort((a, b) => a.priority - b.priority)
        .slice(0, MAX_TARGETS)
        .map((record) => ({ ...record, transport }));
    const hasNoRecords = port !== undefined || isIP(host) || host === "localhost";
    const listed = hasNoRecords ? [] : (await Promise.all(transports.map(records))).flat();
    const [transport] = transports;
    const usualPort = transport === "tls" ? DEFAULT_TLS_PORT : DEFAULT_PORT;
    const itself = { name: host, port: port ?? usualPort, priority: 0, weight: 0, transport };
    // The target "." says that there is no such service.
    const servers = listed.length > 0 ? listed.filter(({ name }) => name !== "" && name !== ".") : [itself];
    const found = await Promise.all(
      servers.map(async (one) => ({ ...one, addresses: await this.addressesOf(one.name) })),
    );
    if (!found.some(({ addresses }) => addresses.length > 0)) throw new Error("No address");
    return found;
  }

  private async addressesOf(name: string): Promise<string[]> {
    if (isIP(name)) return [name];
    if (this.servers.length === 0) return (await orNone(lookup(name, { all: true }))).map(({ address }) => address);
    return (await Promise.all([this.resolver.resolve4(name), this.resolver.resolve6(name)].map(orNone))).flat();
  }
}
