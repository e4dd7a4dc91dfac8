import { type AdminClient, AdminError } from "./client.ts";
import type { AdminOptions } from "./command.ts";
import { printYaml } from "./export.ts";
import { type Columns, fields, printJson, printList } from "./table.ts";

const FILTERS = ["search", "group", "user", "live"] as const;

export interface GetOptions extends AdminOptions {
  search?: string;
  group?: string;
  user?: string;
  live?: boolean;
  limit?: number;
}

type Item = Record<string, never>;

interface Listing {
  filters: (typeof FILTERS)[number][];
  /** What an id on the command line does. */
  id?: "shows" | "filters";
  /** For a list that only grows. */
  newest?: number;
  columns: Columns<Item>;
}

const listIn = <Element>(item: Item, name: string): Element[] => item[name] ?? [];

function place({ location }: { location?: { latitude: number; longitude: number } }): string | undefined {
  return location && `${location.latitude.toFixed(5)},${location.longitude.toFixed(5)}`;
}

export const LISTINGS: Record<string, Listing> = {
  users: { filters: ["search"], id: "shows", columns: fields("id", "publicId", "hasPassword", "disabled", "name") },
  groups: {
    filters: ["search"],
    id: "shows",
    columns: {
      ...fields("id", "kind"),
      members: (group) => listIn(group, "members").length,
      ...fields("disabled", "regroupedInto", "name"),
    },
  },
  aliases: {
    filters: ["search"],
    id: "shows",
    columns: { ...fields("id", "maxActive"), users: (alias) => listIn(alias, "users").length },
  },
  affiliations: { filters: ["group", "user"], columns: fields("group", "user", "since") },
  alerts: { filters: ["group", "user"], columns: { ...fields("user", "group", "since"), location: place } },
  calls: {
    filters: ["group", "user", "live"],
    id: "shows",
    newest: 100,
    columns: {
      ...fields("id", "kind"),
      to: (call) => call.group ?? call.called,
      ...fields("initiator", "startedAt", "live", "priority"),
      talking: (call) => listIn<{ user: string }>(call, "talkers").map(({ user }) => user),
    },
  },
  changes: {
    filters: [],
    id: "filters",
    newest: 100,
    columns: {
      ...fields("at", "author", "type", "id"),
      member: ({ type, entry }: { type?: string; entry?: { id: string } }) =>
        type?.startsWith("member") ? entry?.id : "",
    },
  },
};

export async function get(api: AdminClient, what: string, id: string | undefined, options: GetOptions): Promise<void> {
  const listing = LISTINGS[what] as Listing;
  const one = id !== undefined && listing.id === "shows";
  const unfit = FILTERS.find((name) => options[name] !== undefined && (one || !listing.filters.includes(name)));
  if (unfit) throw new AdminError(`--${unfit} does not apply to ${one ? "a single one" : what}.`);
  if (id !== undefined && !listing.id) throw new AdminError(`${what} have no id. Use --group or --user.`);
  if (one) return (options.json ? printJson : printYaml)(await api.get(`/${what}/${encodeURIComponent(id)}`));

  const { search: q, group, user, live, limit = listing.newest } = options;
  const items = await api.list<Item>(`/${what}`, { q, group, user, live, id }, limit && limit + 1);
  printList(items.slice(0, limit), listing.columns, options);
  if (limit && items.length > limit) console.error(`There are more than these ${limit}: raise --limit.`);
}
