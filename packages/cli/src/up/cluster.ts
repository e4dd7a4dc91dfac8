import { DEFAULT_TLS_PORT } from "@mcptt/sip";
import { hostPort, LOOPBACK, mediaAddress, reachableAddress } from "./addresses.ts";
import { StartupError } from "./errors.ts";
import { checkFleet, defaultFleet, type FleetChoice, fleetEnv, refuseExposedDemo } from "./fleet.ts";
import { startInfrastructure } from "./infrastructure.ts";
import { requireFree, type Transport } from "./ports.ts";
import { Supervisor } from "./supervisor.ts";
import { type TlsOptions, tlsEnv } from "./tls.ts";
import { placeReplicas, serviceSpecs } from "./topology.ts";

const START_TIMEOUT_MS = 300_000;
const PROGRESS_MS = 15_000;
/** How long the children of a killed supervisor may take to give up their ports. */
const LEFTOVER_PATIENCE_MS = 5000;

export interface ClusterOptions extends TlsOptions {
  dataDir: string;
  /** A fleet file. Without one: the data dir's fleet, else the demo fleet. */
  provision?: string;
  /** 0, the default, picks a free port. */
  sipPort?: number;
  httpPort?: number;
  replicas?: number;
  trust?: string[];
  registrar?: boolean;
  outboundProxy?: string;
  bind?: string;
  advertise?: string;
  env?: NodeJS.ProcessEnv;
  /** Takes lines for the user, such as news of a restart. */
  report?: (line: string) => void;
  /** Gives up starting. */
  signal?: AbortSignal;
}

export interface Cluster {
  /** HOST:PORT. */
  sip: string;
  /** HOST:PORT, if there is a certificate. */
  tls?: string;
  /** A URL. */
  http: string;
  domain: string;
  dataDir: string;
  adminToken: string;
  /** Whether it was provisioned with the demo fleet. */
  demo: boolean;
  stop(): Promise<void>;
}

async function launch(
  supervisor: Supervisor,
  given: FleetChoice | undefined,
  options: ClusterOptions,
): Promise<Cluster> {
  const { replicas = 1, trust = [], bind = LOOPBACK, signal } = options;
  // The key server's secret is for management alone, and the rest of the environment goes to every service.
  const { MCPTT_KMS_SECRET, ...env } = options.env ?? process.env;
  const { dir, ports } = supervisor;
  const tls = tlsEnv(options);
  const { summary, provision } = given ?? (await defaultFleet(dir.recall().fleet));
  refuseExposedDemo(summary, bind);
  const advertise = options.advertise ?? reachableAddress(bind);
  const mediaHost = await mediaAddress(advertise, bind);

  const publicPort = (flag: string, port: number | undefined, transports: Transport[]): Promise<number> =>
    port
      ? requireFree({ flag, host: bind, port, transports }, dir.abandoned ? LEFTOVER_PATIENCE_MS : 0)
      : ports.pick(flag.slice(2), bind);
  const chosen = { "sip-port": options.sipPort, "http-port": options.httpPort, "tls-port": options.tlsPort };
  for (const [name, port] of Object.entries(chosen)) if (port) ports.assigned[name] = port;
  const sipPort = await publicPort("--sip-port", options.sipPort, ["UDP", "TCP"]);
  const httpPort = await publicPort("--http-port", options.httpPort, ["TCP"]);
  if (sipPort === httpPort) throw new StartupError(`--sip-port and --http-port are both ${sipPort}; they must differ.`);
  const tlsPort = tls && (await publicPort("--tls-port", options.tlsPort ?? DEFAULT_TLS_PORT, ["TCP"]));
  if (tlsPort === sipPort || tlsPort === httpPort)
    throw new StartupError(`--tls-port ${tlsPort} is taken by another flag.`);

  const infrastructure = await startInfrastructure(supervisor, { env, replicas, signal });
  const adminToken = env.MCPTT_ADMIN_TOKEN || dir.secret("admin-token");
  const kmsSecret = MCPTT_KMS_SECRET || dir.secret("kms-secret");
  const layout = {
    replicas,
    bind,
    advertise,
    mediaHost,
    sipPort,
    tlsPort,
    httpPort,
    trust,
    adminToken,
    kmsSecret,
    env,
  };
  const placed = await placeReplicas(layout, ports);
  dir.remember({ ports: ports.assigned });

  const shared = {
    ...env,
    ...fleetEnv(summary),
    ...tls,
    ...(options.registrar === false && { MCPTT_REGISTRAR: "off" }),
    ...(options.outboundProxy && { MCPTT_OUTBOUND_PROXY: options.outboundProxy }),
    DATABASE_URL: infrastructure.databaseUrl,
    NATS_URL: infrastructure.natsUrl,
    MCPTT_GRPC_TOKEN: env.MCPTT_GRPC_TOKEN || dir.secret("grpc-token"),
  };
  await supervisor.start(serviceSpecs(placed, shared, provision), signal);
  dir.remember({ fleet: summary });
  return {
    sip: hostPort(advertise, sipPort),
    tls: tlsPort ? hostPort(advertise, tlsPort) : undefined,
    http: `http://${hostPort(advertise, httpPort)}`,
    domain: summary.domain,
    dataDir: dir.path,
    adminToken,
    demo: summary.demo,
    stop: () => supervisor.stop(),
  };
}

/** Starts Postgres, NATS and every service, and resolves when a call can be made. */
export async function startCluster(options: ClusterOptions): Promise<Cluster> {
  const { report = () => {} } = options;
  const given = options.provision === undefined ? undefined : await checkFleet(options.provision);
  const supervisor = await Supervisor.open(options.dataDir, report);
  const waiting = (): string => `${supervisor.waitingFor().join(", ")} (logs are in ${supervisor.dir.file("logs")})`;
  const giveUp = new AbortController();
  const progress = setInterval(() => report(`Still waiting for ${waiting()}`), PROGRESS_MS);
  const deadline = setTimeout(() => giveUp.abort(new StartupError(`Gave up on ${waiting()}`)), START_TIMEOUT_MS);
  const signal = options.signal ? AbortSignal.any([options.signal, giveUp.signal]) : giveUp.signal;
  try {
    return await launch(supervisor, given, { ...options, signal }).finally(() => {
      clearInterval(progress);
      clearTimeout(deadline);
    });
  } catch (error) {
    await supervisor.stop();
    throw error;
  }
}
