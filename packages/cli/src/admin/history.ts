import { type Command, InvalidArgumentError } from "commander";
import type { AdminClient, Query } from "./client.ts";
import { type AdminOptions, adminCommand, positive, withClient } from "./command.ts";
import { type Columns, fields, printable, printJson, printList, table } from "./table.ts";

type Item = Record<string, string | number | string[] | undefined>;

const DEFAULT_LIMIT = 100;
const UNITS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** As the API takes it. */
export function parseTime(text: string, now: number = Date.now()): string {
  const [, count, unit = ""] = /^(\d{1,6})([smhd])$/.exec(text) ?? [];
  const [, day, clock = "00:00", zone = ""] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i.exec(text) ?? [];
  const time = count ? now - Number(count) * (UNITS[unit] ?? 0) : Date.parse(`${day}T${clock}${zone.toUpperCase()}`);
  // Date would read 30 February as a day in March.
  if (!Number.isNaN(time) && (!day || new Date(day).toISOString().startsWith(day))) return new Date(time).toISOString();
  throw new InvalidArgumentError(
    "Give a time such as 2026-03-01T09:30Z, a local one without the Z, or 10m for so long ago.",
  );
}

const time = (text: string): string => parseTime(text);
const FILTERS = {
  user: ["--user <id>", "only those of this user", String],
  group: ["--group <id>", "only those of this group", String],
  at: ["--at <time>", "only those that stood at this moment, such as 2026-03-01T09:30Z or 10m", time],
  from: ["--from <time>", "not before this moment, such as 2026-03-01T09:30Z or 10m", time],
  to: ["--to <time>", "not after this moment", time],
  callId: ["--call-id <id>", "only those of this SIP Call-ID", String],
} as const;

const PLACE: Columns<Item> = { "group or call": ({ group, call }) => group ?? call };
const CALL: Columns<Item> = {
  ...fields("id", "kind", "initiator"),
  to: ({ group, called }) => group ?? called,
  ...fields("startedAt", "endedAt", "priority", "endReason", "endedBy"),
};

const LISTS: Record<string, [about: string, filters: (keyof typeof FILTERS)[], columns: Columns<Item>]> = {
  affiliations: ["who was affiliated to a group", ["group", "user", "at"], fields("group", "user", "since", "until")],
  "sign-ins": [
    "when clients were signed in",
    ["user", "at"],
    fields("user", "client", "since", "until", "reason", "endedBy"),
  ],
  alerts: [
    "who raised an alert",
    ["group", "user", "at"],
    { ...PLACE, ...fields("user", "since", "until", "endedBy") },
  ],
  emergencies: [
    "when groups were in an emergency",
    ["group", "at"],
    { ...PLACE, ...fields("level", "users", "since", "until", "endedBy") },
  ],
  calls: ["live and past calls", ["group", "user", "from", "to"], CALL],
  refusals: [
    "which clause and step refused a request",
    ["user", "group", "callId", "from", "to"],
    {
      ...fields("at", "service"),
      about: ({ user, publicId, group, alias }) => user ?? publicId ?? group ?? alias,
      ...fields("method", "status", "warning", "step", "callId"),
    },
  ],
};

const EVENT: Columns<Item> = {
  ...fields("at", "type"),
  who: ({ from, to, user }) => (from ? `${from} -> ${to}` : user),
  what: ({ status, method, reason, cause, level, by }) =>
    [status, method, reason, cause && `cause ${cause}`, level, by && `by ${by}`].filter(Boolean).join(" "),
};

async function showCall(
  api: AdminClient,
  id: string,
  { json, events }: AdminOptions & { events?: boolean },
): Promise<void> {
  const path = `/calls/${encodeURIComponent(id)}`;
  if (events) return printList(await api.list<Item>(`${path}/events`), EVENT, { json });
  const call = await api.get<Item & Record<"participants" | "talks", Item[]>>(path);
  if (json) return printJson(call);
  const tables = [
    table([call], CALL),
    table(call.participants, fields("user", "state", "joinedAt", "leftAt", "reason", "status")),
    table(call.talks, { talker: ({ user }) => user, ...fields("since", "until", "revoked") }),
  ];
  console.log(tables.join("\n\n"));
}

export function addHistoryCommands(program: Command): void {
  const history = program.command("history").description("look back: affiliations, calls, talkers and refusals");
  for (const [name, [about, filters, columns]] of Object.entries(LISTS)) {
    const command = adminCommand(history, name).description(`${about}, newest first`);
    for (const filter of filters) command.option<string>(...(FILTERS[filter] as [string, string, typeof time]));
    command.option("--limit <n>", `the most to list (default: ${DEFAULT_LIMIT}; with --at, all)`, positive);
    command.action((options: AdminOptions & Query & { limit?: number }) =>
      withClient(options, async (api) => {
        const query = Object.fromEntries(filters.map((filter) => [filter, options[filter]]));
        const all = filters.includes("at") && !options.at ? true : undefined;
        const limit = options.limit ?? (options.at ? undefined : DEFAULT_LIMIT);
        const items = await api.list<Item>(`/${name}`, { ...query, all }, limit && limit + 1);
        printList(items.slice(0, limit), columns, options);
        if (limit && items.length > limit) console.error("There are older ones: see --limit.");
      }),
    );
  }

  adminCommand(history, "call")
    .description("who was in a call, and who talked when")
    .argument("<id>", "as `history calls` lists it")
    .option("--events", "list its signalling and floor control instead")
    .action((id: string, options: AdminOptions) => withClient(options, (api) => showCall(api, id, options)));

  adminCommand(history, "erase")
    .description("erase a user who has been deleted from the fleet from every store; this cannot be undone")
    .argument("<user>", "its MCPTT ID")
    .action((user: string, options: AdminOptions) =>
      withClient(options, async (api) => {
        const response = await api.request(`/users/${encodeURIComponent(user)}/erase`, {}, { method: "POST" });
        const erased = (await response.json()) as { pseudonym: string };
        if (options.json) printJson(erased);
        else console.log(printable(`Erased. Others' history now calls the user ${erased.pseudonym}.`));
      }),
    );
}
