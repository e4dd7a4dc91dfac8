import { setTimeout as delay } from "node:timers/promises";
import { WatchResponse } from "@mcptt/proto/directory";
import { signalEnvelope } from "../bus/envelope.ts";
import type { Link } from "../bus/link.ts";
import { Outbox } from "../bus/outbox.ts";
import type { Database } from "../database/database.ts";
import { newId } from "../ids.ts";
import type { Service } from "../process/service.ts";
import { PostgresStore } from "../streams/postgres-store.ts";
import type { Directory } from "./directory.ts";

/** Among an aggregate's `keys` while its state rests on any document. */
export const FOLLOWS_FLEET = "follows-fleet";
/** Among them while it rests on the profile of a user who is not its subject. */
export const followsUser = (id: string): string => `follows/${id}`;

const SIGNALS_AT_ONCE = 128;
const RETRY_DELAY = 500;

/**
 * Sends `documents_changed` to the streams that a change of the fleet concerns. `subjectsOf` names those of the changed
 * users, groups and aliases, as KIND/ID. Every replica does it, so that none is needed. One that starts, or has lost its
 * watch, at another position than the last to be seen through tells every stream that follows the fleet.
 */
export function followFleet(
  service: Service,
  {
    database,
    link,
    directory,
  }: { database: Database; link: Link; directory: Pick<Directory, "position" | "onChange"> },
  subjectsOf: (change: WatchResponse) => string[] | Promise<string[]>,
): void {
  const store = new PostgresStore(database);
  const from = `${service.name}/fleet/${newId()}`;
  const waiting = new Map<string, () => void>();
  const outbox = new Outbox(link, { onSettled: ({ id }) => waiting.get(id)?.() });
  let stopped = false;

  async function tell(stream: string, position: number): Promise<void> {
    const envelope = signalEnvelope(from, `${service.name}/${stream}`, {
      $case: "documentsChanged",
      value: { position },
    });
    await new Promise<void>((resolve) => {
      waiting.set(envelope.id, resolve);
      if (!stopped) outbox.post(envelope);
    });
    waiting.delete(envelope.id);
  }

  async function concerned(change: WatchResponse): Promise<string[]> {
    if (!change.reset)
      return [...(await subjectsOf(change)), ...(await store.find(change.users.map(followsUser))).flat()];
    const { rows } = await database.pool.query<{ position: string }>("SELECT position FROM fleet_position");
    // An outside server's changes have no position, so any of them may have been missed.
    const isCurrent = Number(rows[0]?.position) === change.position && !service.settings.MCPTT_GROUP_SERVERS;
    return isCurrent ? [] : (await store.find([FOLLOWS_FLEET])).flat();
  }

  async function seeThrough(change: WatchResponse): Promise<void> {
    const { position = 0 } = change;
    const streams = new Set(await concerned(change)).values();
    const work = async (): Promise<void> => {
      for (const stream of streams) await tell(stream, position);
    };
    await Promise.all(Array.from({ length: SIGNALS_AT_ONCE }, work));
    await database.pool.query("UPDATE fleet_position SET position = $1", [position]);
  }

  let queue = Promise.resolve();
  function take(change: WatchResponse): void {
    queue = queue.then(async () => {
      while (!stopped) {
        try {
          return await seeThrough(change);
        } catch (err) {
          service.log.warn({ err }, "a change of the fleet must wait");
          await delay(RETRY_DELAY);
        }
      }
    });
  }

  if (directory.position !== undefined) take(WatchResponse.create({ reset: true, position: directory.position }));
  const stopListening = directory.onChange(take);
  service.onStop(() => {
    stopped = true;
    stopListening();
    outbox.close();
  });
}
