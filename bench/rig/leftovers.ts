import { setTimeout as sleep } from "node:timers/promises";
import { sum } from "../measure.ts";
import type { Rig, Status } from "./rig.ts";

/** A dialog's 32 s, then an id's 50 s in memory and in the journal, and slack. */
const LONGEST_WAIT = 150_000;

export const heapOf = ({ memory }: Status): number => memory.heapUsed + memory.arrayBuffers;

/** What calls hold while they last. */
export function heldByCalls(statuses: Status[]): Record<string, number> {
  const total = (pick: (status: Status) => number | undefined): number => sum(statuses.map((one) => pick(one) ?? 0));
  return {
    Calls: total(({ calls }) => calls),
    "Media sessions": total(({ sessions }) => sessions),
    "Media legs": total(({ legs }) => legs),
    "Messages on their way": total(({ streams, sip }) =>
      sum([streams?.backlog, streams?.unsettled, sip?.pending].map((n) => n ?? 0)),
    ),
    "INVITEs without an answer or an ACK": total(({ sip }) => sip && sip.ringing + sip.awaitingAck),
  };
}

async function leftovers({ statuses, database }: Rig): Promise<Record<string, number>> {
  const all = await statuses();
  const count = async (table: string, where = "true"): Promise<number> => {
    const { rows } = await database.query("SELECT schemaname AS schema FROM pg_tables WHERE tablename = $1", [table]);
    const counts = rows.map(({ schema }) => `(SELECT count(*) FROM ${schema}.${table} WHERE ${where})`);
    return Number((await database.query(`SELECT ${counts.join(" + ")} AS count`)).rows[0].count);
  };
  return {
    ...heldByCalls(all),
    "Media sockets": sum(all.map(({ sockets = 0 }) => sockets)),
    "Remembered message ids": sum(all.map(({ streams, sip }) => (streams?.remembered ?? 0) + (sip?.remembered ?? 0))),
    "Journal rows": await count("journal"),
    "Resident streams": await count("streams", "keys @> '{resident}'"),
  };
}

/** Waits for all that is kept only for a time to go, and returns the last counts: zeros, unless something leaks. */
export async function untilNothingIsLeft(rig: Rig): Promise<Record<string, number>> {
  for (const giveUpAt = Date.now() + LONGEST_WAIT; ; await sleep(3000)) {
    const left = await leftovers(rig);
    if (sum(Object.values(left)) === 0 || Date.now() > giveUpAt) return left;
  }
}
