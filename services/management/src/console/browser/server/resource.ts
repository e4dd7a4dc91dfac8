import { useEffect, useState } from "preact/hooks";
import { get, pathOf, type Query } from "./api.ts";
import { type News, onNews } from "./feed.ts";
import { Refetcher } from "./refetcher.ts";
import type { Page } from "./types.ts";

export interface Loaded<Value> {
  value?: Value;
  error?: string;
}

/** When to fetch again. `on` must depend on nothing but the path. */
export interface Refresh {
  on?(news: News): boolean;
  everyMs?: number;
}

/** What a path holds. The last answer stays while the next is fetched, also for another path. */
export function useResource<Value>(path: string, { on, everyMs }: Refresh): Loaded<Value> & { isCurrent: boolean } {
  const [loaded, setLoaded] = useState<Loaded<Value> & { path?: string }>({});
  useEffect(() => {
    const refetcher: Refetcher = new Refetcher(
      async () => {
        const value = await get<Value>(path);
        if (!refetcher.stopped) setLoaded({ value, path });
      },
      ({ status, message: error }) => setLoaded((last) => (status === 404 ? { error } : { ...last, error })),
    );
    const timer = everyMs && setInterval(() => refetcher.again(), everyMs);
    const stopListening = onNews((news) => (news.event === "reset" || on?.(news)) && refetcher.again());
    return () => {
      refetcher.stopped = true;
      clearInterval(timer);
      stopListening();
    };
  }, [path, everyMs]);
  return { ...loaded, isCurrent: loaded.path === path };
}

/** One page of a list, and the way to its neighbours. */
export interface Paged<Item> {
  /** Absent until the first answer. */
  items: Item[] | undefined;
  error?: string | undefined;
  page: number;
  previous: (() => void) | undefined;
  next: (() => void) | undefined;
}

/** A list that the server pages. Another query starts at the first page. */
export function usePages<Item>(steps: string[], query: Query, refresh: Refresh): Paged<Item> {
  const list = pathOf(steps, query);
  const [visited, setVisited] = useState({ list, cursors: [] as string[] });
  const cursors = visited.list === list ? visited.cursors : [];
  const path = pathOf(steps, { ...query, cursor: cursors.at(-1) });
  const { value, error, isCurrent } = useResource<Page<Item>>(path, refresh);
  const next = isCurrent ? value?.next : undefined;
  return {
    items: value?.items,
    error,
    page: cursors.length + 1,
    previous: cursors.length > 0 ? () => setVisited({ list, cursors: cursors.slice(0, -1) }) : undefined,
    next: next ? () => setVisited({ list, cursors: [...cursors, next] }) : undefined,
  };
}

/** The same for a list that is at hand. Another `view` starts at the first page. */
export function useSlices<Item>(all: Item[] | undefined, size: number, view = ""): Paged<Item> {
  const [wanted, setPage] = useState(1);
  useEffect(() => setPage(1), [view]);
  const pages = Math.max(1, Math.ceil((all?.length ?? 0) / size));
  const page = Math.min(wanted, pages);
  return {
    items: all?.slice((page - 1) * size, page * size),
    page,
    previous: page > 1 ? () => setPage(page - 1) : undefined,
    next: page < pages ? () => setPage(page + 1) : undefined,
  };
}

/** For `Refresh.on`: any entry of that kind has changed, or the one with that id. */
export const changeOf =
  (kind: "users" | "groups", id?: string) =>
  (news: News): boolean =>
    news.event === "fleet" && (id ? news[kind].includes(id) : news[kind].length > 0);
