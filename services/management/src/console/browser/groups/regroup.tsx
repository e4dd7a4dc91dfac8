import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { EntryForm } from "../editing/editor.tsx";
import type { Field } from "../editing/field.tsx";
import { goTo } from "../parts/address.ts";
import { Heading, Search } from "../parts/layout.tsx";
import { Name, Names } from "../parts/name.tsx";
import { Pager } from "../parts/table.tsx";
import { request } from "../server/api.ts";
import { changeOf, usePages } from "../server/resource.ts";
import type { Group } from "../server/types.ts";
import { NAME_FIELD } from "./fields.ts";

const GROUPS_ON_A_PAGE = 24;
const FIELDS: Record<string, Field[]> = {
  "The temporary group": [
    NAME_FIELD,
    { key: "id", label: "Group ID", kind: "text", hint: "Leave it empty to have one made up" },
  ],
};

async function regroup(chosen: Group[], { id, name }: Record<string, unknown>): Promise<void> {
  const [first, second] = chosen;
  if (!first || !second) throw new Error("Choose at least two groups.");
  const body = {
    id: id ?? first.id.replace(/:[^@]*@/, `:regroup-${Date.now().toString(36)}@`),
    name,
    kind: "prearranged",
    constituents: chosen.map((group) => group.id),
    // Regrouping must not take away anybody's emergency call.
    allow: [...new Set(chosen.flatMap(({ allow }) => allow))],
  };
  const created: Group = await (await request("groups", { method: "POST", body })).json();
  goTo("groups", created.id);
}

export function RegroupPage(): VNode {
  const [q, setSearch] = useState("");
  const [chosen, setChosen] = useState<Group[]>([]);
  const paged = usePages<Group>(["groups"], { q, limit: GROUPS_ON_A_PAGE }, { on: changeOf("groups") });
  const ids = chosen.map(({ id }) => id);
  const toggle = (group: Group): void =>
    setChosen(ids.includes(group.id) ? chosen.filter(({ id }) => id !== group.id) : [...chosen, group]);
  return (
    <>
      <Heading title="Regroup">
        <Search label="Search groups" onChange={setSearch} />
      </Heading>
      <EntryForm sections={FIELDS} entry={{}} back={["groups"]} save={(entry) => regroup(chosen, entry)}>
        <fieldset class="panel">
          <legend>Groups to join together</legend>
          <div class="choices">
            {paged.items?.map((group) => {
              const obstacle = group.constituents.length > 0 ? "temporary" : group.regroupedInto && "already regrouped";
              return (
                <label key={group.id} class="check">
                  <input
                    type="checkbox"
                    disabled={!!obstacle}
                    checked={ids.includes(group.id)}
                    onChange={() => toggle(group)}
                  />
                  <Name id={group.id} /> {obstacle && <span class="quiet">({obstacle})</span>}
                </label>
              );
            })}
          </div>
          <Pager paged={paged} empty="No groups." />
          <p>
            <span class="term">Chosen</span> {ids.length > 0 ? <Names ids={ids} most={64} /> : "none"}
          </p>
        </fieldset>
      </EntryForm>
    </>
  );
}
