import { setTimeout as delay } from "node:timers/promises";
import { WatchResponse } from "@mcptt/proto/directory";
import type { Link } from "../bus/link.ts";
import { Signaller } from "../bus/signaller.ts";
import type { Database } from "../database/database.ts";
import type { Service } from "../process/service.ts";
import { PostgresStore } from "../streams/postgres-store.ts";
import type { Directory } from "./directory.ts";

/** Among an aggregate's `keys` while its state rests on any document. */
export const FOLLOWS_FLEET = "follows-fleet";
/** Among them while it rests on the profile of a user who is not its subject. */
export const followsUser = (id: string): string => `follows/${id}`;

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
  const signaller = new Signaller(service, link);
  let stopped = false;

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
    await signaller.tellAll(await concerned(change), { $case: "documentsChanged", value: { position } });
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
  });
}
