import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { experimental } from "@grpc/grpc-js";
import { formatHostPort, type HostPort, hostPort } from "../process/settings.ts";

const LOOKUP_INTERVAL = 1000;
const SCHEME = "replicas";

/**
 * Tells `listener` the replicas behind `addresses`, and again whenever they change: a name stands for each of its IP
 * addresses, as a headless Service's does. A name that fails to resolve keeps those that it had, so that an outage of DNS
 * is none of ours. Returns the way to stop.
 */
export function followReplicas(addresses: HostPort[], listener: (replicas: HostPort[]) => void): () => void {
  if (addresses.every(({ host }) => isIP(host))) {
    listener(addresses);
    return () => {};
  }
  const found = addresses.map((): HostPort[] => []);
  let told: string | undefined;
  let timer: NodeJS.Timeout | undefined;
  let stopped = false;
  const lookUp = async ({ host, port }: HostPort, index: number): Promise<void> => {
    found[index] = (await lookup(host, { all: true })).map(({ address }) => ({ host: address, port }));
  };
  const refresh = async (): Promise<void> => {
    await Promise.allSettled(addresses.map(lookUp));
    if (stopped) return;
    timer = setTimeout(refresh, LOOKUP_INTERVAL).unref();
    const replicas = found.flat();
    const summary = replicas.map(formatHostPort).sort().join();
    if (summary === told) return;
    told = summary;
    listener(replicas);
  };
  void refresh();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}

/** gRPC's own resolver looks again only when a connection fails, so it would never find a replica that was added. */
class ReplicaResolver implements experimental.Resolver {
  private stop: (() => void) | undefined;

  constructor(
    private readonly target: experimental.GrpcUri,
    private readonly listener: experimental.ResolverListener,
  ) {}

  static getDefaultAuthority(): string {
    return "mcptt";
  }

  updateResolution(): void {
    const addresses = this.target.path.split(",").map((text) => hostPort.parse(text));
    this.stop ??= followReplicas(addresses, (replicas) => {
      const endpoints = experimental.statusOrFromValue(replicas.map((replica) => ({ addresses: [replica] })));
      // The channel must not be called back from within its own call.
      process.nextTick(() => this.stop && this.listener(endpoints, {}, null, this.target.path));
    });
  }

  destroy(): void {
    this.stop?.();
    this.stop = undefined;
  }
}

experimental.registerResolver(SCHEME, ReplicaResolver);

/** The target of a gRPC channel that follows these addresses. */
export const replicaTarget = (addresses: HostPort[]): string => `${SCHEME}:${addresses.map(formatHostPort).join()}`;
