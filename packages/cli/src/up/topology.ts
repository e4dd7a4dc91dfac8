import { fileURLToPath } from "node:url";
import { hostPort, isDualStack, LOOPBACK } from "./addresses.ts";
import type { ChildSpec } from "./child.ts";
import type { Ports } from "./ports.ts";
import { entryPoint, SERVICES, type ServiceName } from "./services.ts";

/** The variable that lists the gRPC address of each replica of a service. */
const ADDRESS_LISTS: Partial<Record<ServiceName, string>> = {
  management: "MCPTT_MANAGEMENT_ADDRESSES",
  "group-mgmt-client": "MCPTT_DIRECTORY_ADDRESSES",
  participating: "MCPTT_PARTICIPATING_ADDRESSES",
  affiliation: "MCPTT_AFFILIATION_ADDRESSES",
  controlling: "MCPTT_CONTROLLING_ADDRESSES",
  "sip-edge": "MCPTT_EDGE_ADDRESSES",
  media: "MCPTT_MEDIA_ADDRESSES",
};

type Env = NodeJS.ProcessEnv;

export interface Layout {
  replicas: number;
  bind: string;
  advertise: string;
  /** `advertise` as an IP address. */
  mediaHost: string;
  sipPort: number;
  tlsPort?: number;
  httpPort: number;
  trust: string[];
  adminToken: string;
  kmsSecret: string;
  /** The user's environment. */
  env: Env;
}

export interface Replica {
  service: ServiceName;
  replica: number;
  addresses: { health: string; grpc: string; sip?: string };
  env: Env;
}

async function place(service: ServiceName, replica: number, layout: Layout, ports: Ports): Promise<Replica> {
  const { bind, advertise } = layout;
  const name = `${service}-${replica}`;
  const health = hostPort(LOOPBACK, await ports.pick(`${name}.health`));
  const grpc = hostPort(LOOPBACK, await ports.pick(`${name}.grpc`));
  const addresses: Replica["addresses"] = { health: `http://${health}`, grpc };
  const env: Env = { MCPTT_REPLICA: name, MCPTT_HEALTH_LISTEN: health, MCPTT_GRPC_LISTEN: grpc };
  if (service === "sip-edge") {
    const port = await ports.pick(`${name}.sip`, bind);
    addresses.sip = hostPort(advertise, port);
    // An edge's IPv6 sockets take no IPv4.
    const hosts = isDualStack(bind) ? [bind, "0.0.0.0"] : [bind];
    env.MCPTT_SIP_LISTEN = hosts.map((host) => hostPort(host, port)).join(",");
    env.MCPTT_SIP_SHARED_LISTEN = hosts.map((host) => hostPort(host, layout.sipPort)).join(",");
    const { tlsPort } = layout;
    if (tlsPort) {
      const own = await ports.pick(`${name}.tls`, bind);
      env.MCPTT_SIP_TLS_LISTEN = hosts.map((host) => hostPort(host, own)).join(",");
      env.MCPTT_SIP_TLS_SHARED_LISTEN = hosts.map((host) => hostPort(host, tlsPort)).join(",");
    }
    env.MCPTT_SIP_ADVERTISE = advertise;
    if (layout.trust.length > 0) env.MCPTT_TRUST = layout.trust.join(",");
  } else if (service === "media") {
    env.MCPTT_MEDIA_BIND = bind;
    env.MCPTT_MEDIA_ADVERTISE = layout.mediaHost;
    env.MCPTT_MEDIA_PORTS = layout.env.MCPTT_MEDIA_PORTS || (await ports.range(`${name}.block`));
  } else if (service === "management") {
    env.MCPTT_HTTP_LISTEN = hostPort(bind, layout.httpPort);
    env.MCPTT_PUBLIC_URL = layout.env.MCPTT_PUBLIC_URL || `http://${hostPort(advertise, layout.httpPort)}`;
    env.MCPTT_ADMIN_TOKEN = layout.adminToken;
    env.MCPTT_KMS_SECRET = layout.kmsSecret;
  }
  return { service, replica, addresses, env };
}

/** Gives every replica of every service its ports. */
export async function placeReplicas(layout: Layout, ports: Ports): Promise<Replica[]> {
  const placed: Replica[] = [];
  for (const service of SERVICES) {
    for (let replica = 0; replica < layout.replicas; replica++) {
      placed.push(await place(service, replica, layout, ports));
    }
  }
  return placed;
}

/** `provision` goes to one start of one replica: applied again after a crash, it would undo later changes. */
export function serviceSpecs(replicas: Replica[], shared: Env, provision: Env): ChildSpec[] {
  const lists = Object.entries(ADDRESS_LISTS).map(([listed, variable]) => [
    variable,
    replicas.flatMap(({ service, addresses }) => (service === listed ? [addresses.grpc] : [])).join(","),
  ]);
  return replicas.map(({ service, replica, addresses, env }) => ({
    service,
    replica,
    addresses,
    command: ({ first }) => ({
      file: process.execPath,
      args: [fileURLToPath(entryPoint(service))],
      options: {
        stdio: ["ignore", "pipe", "pipe", "ipc"],
        env: {
          ...shared,
          ...Object.fromEntries(lists),
          ...env,
          MCPTT_PROVISION: undefined,
          ...(first && service === "management" && replica === 0 ? provision : {}),
        },
      },
    }),
  }));
}
