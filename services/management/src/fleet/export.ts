import type { User } from "@mcptt/proto/fleet";
import { type CommonSettings, type Database, type Partner, required } from "@mcptt/runtime";
import { type Brief, type BriefGroup, briefAlias, briefGroup, briefUser } from "../fleet-file/brief.ts";
import { type AliasEntry, groupEntry, type UserEntry, userEntry } from "../fleet-file/entries.ts";
import { IDENTITY_NAMES } from "../fleet-file/fleet.ts";
import { runningIdentity } from "../fleet-file/scope.ts";
import { withPassword } from "../sign-in/credentials.ts";
import { asUnavailable, type Sql, sqlOn } from "../sql.ts";
import { list } from "./queries.ts";
import { lastPosition } from "./store.ts";
import { aliases, groups, type Subject, users } from "./subjects.ts";

const BATCH = 4000;

export interface FleetFile {
  domain: string;
  identities?: Record<string, string>;
  partners?: Partner[];
  users: Brief<UserEntry>[];
  groups: BriefGroup[];
  aliases: Brief<AliasEntry>[];
}

export async function userEntries(sql: Sql, states: User[]): Promise<UserEntry[]> {
  const protectedIds = await withPassword(sql, states.map(users.idOf));
  return states.map((user) => userEntry(user, protectedIds.has(users.idOf(user))));
}

async function all<State, Entry>(
  sql: Sql,
  subject: Subject<State>,
  entriesOf: (states: State[]) => Entry[] | Promise<Entry[]>,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (let cursor = ""; ; ) {
    const { items, more } = await list(sql, subject, { limit: BATCH, cursor });
    entries.push(...(await entriesOf(items)));
    if (!more) return entries;
    cursor = subject.idOf(required(items.at(-1)));
  }
}

async function fleetFile(sql: Sql, settings: CommonSettings): Promise<FleetFile> {
  const { MCPTT_DOMAIN: domain, MCPTT_PARTNERS: partners = [] } = settings;
  const identities = IDENTITY_NAMES.map((name) => [name, runningIdentity(name, settings)]).filter(
    ([name, id]) => id !== `sip:${name}@${domain}`,
  );
  const listed = await all(sql, groups, (states) => states.map((group) => briefGroup(groupEntry(group))));
  // Left implied, so that deleting a temporary group from the file dissolves it.
  const constituents = new Set(listed.flatMap((group) => group.constituents ?? []));
  for (const group of listed) if (constituents.has(group.id)) delete group.regroupedInto;
  return {
    domain,
    ...(identities.length > 0 && { identities: Object.fromEntries(identities) }),
    ...(partners.length > 0 && { partners }),
    users: await all(sql, users, async (states) => (await userEntries(sql, states)).map(briefUser)),
    groups: listed,
    aliases: await all(sql, aliases, (states) => states.map(briefAlias)),
  };
}

/** The fleet as of one moment, as a file that applies again with no change. */
export async function exportFleet(
  database: Database,
  settings: CommonSettings,
): Promise<{ file: FleetFile; position: number }> {
  const connection = await database.connect().catch(asUnavailable);
  const sql = sqlOn(connection);
  try {
    await sql("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    return { position: await lastPosition(sql), file: await fleetFile(sql, settings) };
  } finally {
    await connection.end();
  }
}
