import pg from "pg";
import { type Cluster, startCluster } from "../../tests/support/cluster.ts";
import { Calls } from "../load/calls.ts";
import { fleetFile, type Group } from "../load/fleet.ts";
import { closedLoop } from "../load/pace.ts";
import { Peer } from "../load/peer.ts";
import { affiliationCycle, presenceCycles } from "../load/presence.ts";
import { signIn } from "../load/sign-in.ts";
import { LOOPBACK } from "../load/udp.ts";
import type { Run } from "../measure.ts";
import { bareUdp } from "./bare.ts";

/** Cycles in flight, where a measure looks for the highest rate. */
export const LANES = 50;

/** For /status to give memory after a collection. */
export const EXPOSE_GC = { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} --expose-gc` };
/** `mcptt up` alone leaves room for 1,000 legs at most. */
export const MANY_PORTS = { MCPTT_MEDIA_PORTS: "33000-60999" };

/** The fields of /status that the measures read. */
export interface Status {
  service: string;
  memory: NodeJS.MemoryUsage;
  timers: number;
  bus?: { messages: number; bytes: number };
  streams?: Record<"partitions" | "streams" | "backlog" | "unsettled" | "remembered", number>;
  sip?: Record<"pending" | "ringing" | "awaitingAck" | "remembered", number>;
  calls?: number;
  sessions?: number;
  legs?: number;
  sockets?: number;
}

export interface Rig {
  cluster: Cluster;
  peer: Peer;
  calls: Calls;
  database: pg.Client;
  /** A port that takes media and reads none. */
  unreadPort: number;
  /** Each returns users a second. */
  signIn(groups: Group[]): Promise<number>;
  affiliate(groups: Group[], lanes?: number): Promise<number>;
  statuses(): Promise<Status[]>;
}

export interface RigOptions {
  replicas?: number;
  env?: Record<string, string>;
  groupSettings?: object;
}

/** A cluster with these groups, and a trusted peer that speaks for their members. */
export async function startRig(run: Pick<Run, "defer">, groups: Group[], options: RigOptions = {}): Promise<Rig> {
  const { groupSettings, ...rest } = options;
  const cluster = await startCluster({ ...rest, fleet: fleetFile(groups, groupSettings), trust: [LOOPBACK] });
  run.defer(() => cluster.stop());
  run.defer(() => {
    const trouble = cluster.logs().match(/^.*"level":"(?:warn|error|fatal)".*$/gm) ?? [];
    if (trouble.length > 0) console.error(`The services logged ${trouble.length} warnings, first:`);
    for (const line of trouble.slice(0, 5)) console.error(line.slice(0, 300));
  });
  const database = new pg.Client(cluster.databaseUrl).on("error", () => {});
  await database.connect();
  run.defer(() => database.end());
  const peer = await Peer.open(cluster.sipPort);
  run.defer(() => peer.close());
  const unreadPort = await bareUdp(run, "deaf");
  const presenceCycle = presenceCycles(peer);

  const eachUser = (
    of: Group[],
    step: (user: number, group: string) => Promise<void>,
    lanes = LANES,
  ): Promise<number> => {
    const steps = of.flatMap(({ id, members }) => members.map((user) => () => step(user, id)));
    return closedLoop(steps.length, lanes, async (index) => steps[index]?.());
  };
  return {
    cluster,
    peer,
    database,
    unreadPort,
    calls: new Calls(peer, unreadPort),
    signIn: (of) => eachUser(of, (user) => signIn(peer, cluster.http, user)),
    affiliate: (of, lanes) => eachUser(of, (user, group) => presenceCycle(affiliationCycle(peer, user, group)), lanes),
    statuses: () =>
      Promise.all(
        cluster
          .processes()
          .filter(({ health }) => health)
          .map(async ({ service, health }) => ({ service, ...(await (await fetch(`${health}/status`)).json()) })),
      ),
  };
}

/** The same, with every member signed in and affiliated. */
export async function readyRig(run: Pick<Run, "defer">, groups: Group[], options?: RigOptions): Promise<Rig> {
  const rig = await startRig(run, groups, options);
  await rig.signIn(groups);
  await rig.affiliate(groups);
  return rig;
}
