import { setTimeout as sleep } from "node:timers/promises";
import { SERVICES } from "../../packages/cli/src/up/services.ts";
import { seededRandom } from "../../packages/runtime/test/simulation/world.ts";
import type { FaultKind } from "./history.ts";
import type { Rig } from "./rig.ts";

/** Longer than the edge waits before it answers 503. */
const OUTAGE_MS = 5000;
/** Longer than a lease. */
const FREEZE_MS = 4500;
const NODE_LOSS_MS = 2500;

export interface PlannedFault {
  kind: FaultKind;
  service: string;
  /** From 0 to 1: chooses the replica, and shifts the moment. */
  dice: number;
}

export function repertoire(replicas: number): Omit<PlannedFault, "dice">[] {
  const each = (kind: FaultKind, services: readonly string[]) => services.map((service) => ({ kind, service }));
  return [
    ...each("kill", [...SERVICES, "nats", "postgres"]),
    ...each("outage", ["nats", "postgres"]),
    ...each("freeze", ["sip-edge", "participating", "controlling", "affiliation"]),
    ...(replicas > 1 ? [...each("leave", SERVICES), ...each("node loss", ["nats"])] : []),
  ];
}

/** Every fault once, in an order that the seed decides, and then all of them again. */
export function* schedule(seed: number, replicas: number): Generator<PlannedFault> {
  const random = seededRandom(seed);
  for (;;) {
    const deck = repertoire(replicas);
    while (deck.length > 0) yield { ...deck.splice(Math.floor(random() * deck.length), 1)[0], dice: random() };
  }
}

/** A replica that does something, where some only stand by. */
export async function targetOf(rig: Rig, { kind, service, dice }: PlannedFault): Promise<number> {
  const count = rig.processes().filter((one) => one.service === service).length;
  const any = Math.floor(dice * count);
  const busy = {
    // A frozen edge keeps its ports, so the one that is frozen is the one that only owns registrations.
    "sip-edge": ({ sip }) => sip.listeners.length === (kind === "freeze" ? 1 : 2),
    management: ({ servingHttp }) => servingHttp,
  }[service];
  return (busy && (await rig.replicaWhere(service, busy))) ?? any;
}

/** Resolves when the fault is over. */
export async function inject(rig: Rig, { kind, service }: PlannedFault, replica: number): Promise<void> {
  if (kind === "outage") await rig.without(service, () => sleep(OUTAGE_MS));
  else if (kind === "node loss") await rig.without(service, () => sleep(NODE_LOSS_MS), replica);
  else if (kind === "freeze") await rig.frozen(service, replica, () => sleep(FREEZE_MS));
  else await rig.kill(service, { replica, signal: kind === "leave" ? "SIGTERM" : "SIGKILL" });
  await rig.whenReady();
}
