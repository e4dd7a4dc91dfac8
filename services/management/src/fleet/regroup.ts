import type { Group } from "@mcptt/proto/fleet";
import { required } from "@mcptt/runtime";
import { quoted } from "../fleet-file/values.ts";
import { mentioning } from "./queries.ts";
import { reconcile, type Writing } from "./reconcile.ts";
import { Rejected } from "./rejected.ts";
import { load } from "./store.ts";
import { groups } from "./subjects.ts";

const partOf = ({ name, document }: Group, regroupedInto: string): Group => ({
  name,
  document: { ...required(document), regroupedInto },
});

/**
 * Keeps `regroupedInto` in step with the temporary groups' `constituents`, as a whole file does. It stores the change to
 * each constituent of `group`, and returns `group` as it is to be stored.
 */
export async function regroup(writing: Writing, group: Group, before: Group | undefined): Promise<Group> {
  const { id, constituents, regroupedInto } = required(group.document);
  const conflict = (reason: string): Rejected => new Rejected("conflict", [{ id, reason }]);

  const moved = new Map<string, Group>();
  for (const other of await load(writing.sql, groups, [...constituents, ...(before?.document?.constituents ?? [])])) {
    const { id: its, constituents: inner, regroupedInto: into } = required(other.document);
    if (!constituents.includes(its)) moved.set(its, partOf(other, ""));
    else if (inner.length > 0) throw conflict(`constituents: ${quoted(its)} is itself a temporary group`);
    else if (!into) moved.set(its, partOf(other, id));
    else if (into !== id) throw conflict(`constituents: ${quoted(its)} is already regrouped into ${quoted(into)}`);
  }
  await reconcile(writing, groups, moved);

  const listing = await load(writing.sql, groups, await mentioning(writing.sql, groups, id));
  const into = listing.find(({ document }) => document?.constituents.includes(id))?.document?.id;
  if (!into) return group;
  if (constituents.length > 0) throw conflict(`constituents: it is itself a constituent of ${quoted(into)}`);
  if (regroupedInto && regroupedInto !== into) throw conflict(`regroupedInto: it is a constituent of ${quoted(into)}`);
  return partOf(group, into);
}
