import { useEffect, useState } from "preact/hooks";
import { get, pathOf } from "./api.ts";
import { onNews } from "./feed.ts";
import { Refetcher } from "./refetcher.ts";
import type { Loaded } from "./resource.ts";
import type { Affiliation, Alert, Call, Emergency, Page, SignIn } from "./types.ts";

const PAGE_SIZE = 1000;

interface Items {
  calls: Call;
  affiliations: Affiliation;
  "sign-ins": SignIn;
  alerts: Alert;
  emergencies: Emergency;
}

type Item = Partial<Call & Affiliation & SignIn & Alert>;
/** The server and the feed's items have these under the same names. */
type Filter = Pick<Item, "group" | "user" | "live">;

const keyOf = ({ id, group, call, user, client, since }: Item): string =>
  id ?? JSON.stringify([group, call, user, client, since]);

/** Everything of a topic that stands now: fetched whole, then kept in step by the feed. */
export function useLiveList<Topic extends keyof Items>(topic: Topic, filter: Filter = {}): Loaded<Items[Topic][]> {
  const [loaded, setLoaded] = useState<Loaded<Item[]>>({});
  useEffect(() => {
    const { group, user } = filter;
    let standing: Map<string, Item> | undefined;
    /** What the feed has said since the fetch began, which may be newer than its answer. */
    let meanwhile: Item[][] | undefined;

    function apply(items: Item[]): void {
      for (const item of items) {
        if (item.until || item.live === false) standing?.delete(keyOf(item));
        else standing?.set(keyOf(item), item);
      }
    }
    async function fetchAll(): Promise<void> {
      meanwhile = [];
      const pages: Page<Item>[] = [];
      do {
        pages.push(await get(pathOf([topic], { ...filter, limit: PAGE_SIZE, cursor: pages.at(-1)?.next })));
      } while (pages.at(-1)?.next && !refetcher.stopped);
      standing = new Map();
      apply([...pages.flatMap(({ items }) => items).reverse(), ...meanwhile.flat()]);
      meanwhile = undefined;
      if (!refetcher.stopped) setLoaded({ value: [...standing.values()] });
    }

    const refetcher = new Refetcher(fetchAll, ({ message }) => setLoaded((last) => ({ ...last, error: message })));
    const stopListening = onNews((news) => {
      if (news.event === "reset") refetcher.again();
      if (news.event !== topic || !("items" in news)) return;
      const ours = (news.items as Item[]).filter(
        (item) => (!group || item.group === group) && (!user || item.user === user),
      );
      if (ours.length === 0) return;
      meanwhile?.push(ours);
      apply(ours);
      setLoaded((last) => ({ ...last, value: standing && [...standing.values()] }));
    });
    return () => {
      refetcher.stopped = true;
      stopListening();
    };
  }, [pathOf([topic], filter)]);
  return loaded as Loaded<Items[Topic][]>;
}
