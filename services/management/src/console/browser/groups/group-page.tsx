import type { VNode } from "preact";
import { CallTable } from "../calls/list.tsx";
import { Action, EditLink } from "../editing/action.tsx";
import { goTo } from "../parts/address.ts";
import { Fault, Heading, Panel } from "../parts/layout.tsx";
import { Name } from "../parts/name.tsx";
import { pathOf, request } from "../server/api.ts";
import { changeOf, useResource } from "../server/resource.ts";
import type { Group } from "../server/types.ts";
import { GroupCard } from "./card.tsx";
import { Members } from "./members.tsx";

export function GroupPage({ id }: { id: string }): VNode {
  const path = pathOf(["groups", id]);
  const { value: group, error } = useResource<Group>(path, { on: changeOf("groups", id) });
  const remove = (): Promise<void> => request(path, { method: "DELETE" }).then(() => goTo("groups"));
  return (
    <>
      <Heading title={<Name id={id} />}>
        <code>{id}</code>
        {group && <EditLink label="Edit" to={["groups", id, "edit"]} />}
        {group && <Action label={group.constituents.length > 0 ? "Dissolve" : "Delete"} run={remove} />}
      </Heading>
      <Fault error={error} />
      {group && <GroupCard group={group} title="Now" />}
      {group && <Members group={group} />}
      <Panel title="Calls">
        <CallTable query={{ group: id, limit: 10 }} />
      </Panel>
    </>
  );
}
