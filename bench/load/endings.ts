import { setTimeout as sleep } from "node:timers/promises";
import type { CallOptions, Calls, GroupCall } from "./calls.ts";
import type { Group } from "./fleet.ts";
import { within } from "./pace.ts";
import { statusOf } from "./peer.ts";

/** What the endings that wait for the server need of it: a ring time and a hang time that are soon over. */
export const IMPATIENT = { env: { MCPTT_RING_TIME: "3" }, groupSettings: { hangTime: 3 } };

export interface Ending {
  members: CallOptions["members"];
  /** Whether the server is left with a transaction that takes 32 s to give up. */
  lingers?: true;
  play(call: GroupCall): Promise<unknown>;
}

const allInvited = (call: GroupCall): Promise<number> => within("the invitations", call.allInvited);
const allGone = (call: GroupCall): Promise<void> => within("the members to be released", call.allGone);

async function refused(call: GroupCall, expected: number): Promise<void> {
  const status = statusOf(await call.response);
  if (status !== expected) throw new Error(`The caller got ${status}, not ${expected}`);
}

/** The ways in which a call can end. */
export const ENDINGS: Record<string, Ending> = {
  finished: { members: "answer", play: (call) => call.establish().then(() => call.release()) },
  refused: { members: "refuse", play: (call) => refused(call, 486) },
  cancelled: {
    members: "ring",
    play: (call) => allInvited(call).then(() => Promise.all([call.cancel(), refused(call, 487), allGone(call)])),
  },
  "not answered": { members: "ring", play: (call) => Promise.all([refused(call, 480), allGone(call)]) },
  "left to fall silent": { members: "answer", play: (call) => call.establish().then(() => allGone(call)) },
  "members vanished": { members: "vanish", lingers: true, play: (call) => refused(call, 480) },
  "members vanished after answering": {
    members: "vanish after answering",
    lingers: true,
    play: (call) => call.establish().then(() => allGone(call)),
  },
  "no ACK": { members: "answer", lingers: true, play: allGone },
};

/** Plays a call to its ending, calling again while the cluster refuses it for load. */
export async function play(calls: Calls, group: Group, { members, play }: Ending): Promise<void> {
  for (;;) {
    const call = calls.start(group, { members });
    const status = await Promise.race([call.response.then(statusOf), call.allInvited.then(() => 0)]);
    if (status !== 503) return void (await play(call));
    await sleep(1000);
  }
}
