import { useLayoutEffect } from "preact/hooks";
import { useWatched, Watched } from "../parts/watched.ts";
import { get, pathOf, session } from "./api.ts";
import { onNews } from "./feed.ts";
import { Refetcher } from "./refetcher.ts";
import type { Page } from "./types.ts";

const MAX_IDS = 100;
/** Proxies commonly refuse a request line of 8 kB. */
const MAX_QUERY_LENGTH = 6000;
const MAX_UNUSED = 2000;

class Known extends Watched<string> {
  /** How many components show it. */
  uses = 0;
}

const known = new Map<string, Known>();
const wanted = new Set<string>();

function nextBatch(): string[] {
  let length = 0;
  const batch = [...wanted].slice(0, MAX_IDS).filter((id, index) => {
    length += encodeURIComponent(id).length + 1;
    return index === 0 || length < MAX_QUERY_LENGTH;
  });
  for (const id of batch) wanted.delete(id);
  return batch;
}

async function fetchWanted(): Promise<void> {
  // The rest of what is being drawn asks in the same turn.
  await Promise.resolve();
  while (wanted.size > 0 && session.value) {
    const ids = nextBatch();
    const { items } = await get<Page<{ id: string; name: string }>>(pathOf(["names"], { ids: ids.join(" ") })).catch(
      (error: unknown) => {
        for (const id of ids) wanted.add(id);
        throw error;
      },
    );
    const names = new Map(items.map(({ id, name }) => [id, name]));
    for (const [id, entry] of ids.map((id) => [id, known.get(id)] as const))
      if (entry) entry.value = names.get(id) ?? "";
  }
}

// Until a name comes, its id is shown.
const refetcher = new Refetcher(fetchWanted, () => {});

function renew(ids: Iterable<string>): void {
  for (const id of ids) {
    if (known.get(id)?.uses) wanted.add(id);
    else known.delete(id);
  }
  refetcher.again();
}

onNews((news) => {
  if (news.event === "reset") renew(known.keys());
  if (news.event === "fleet") renew([...news.users, ...news.groups]);
});

/** For one that has no name. The domain stays in sight in a tooltip. */
export const shortId = (id: string): string => id.replace(/^sips?:([^@]+)@.*$/, "$1");

/** The name of a user or group, which follows the fleet. */
export function useName(id: string): string {
  const isNew = !known.has(id);
  const entry = known.get(id) ?? new Known("");
  known.set(id, entry);
  useLayoutEffect(() => {
    entry.uses++;
    if (isNew) renew([id]);
    return () => {
      if (--entry.uses === 0 && known.size > MAX_UNUSED) known.delete(id);
    };
  }, [entry]);
  return useWatched(entry) || shortId(id);
}
