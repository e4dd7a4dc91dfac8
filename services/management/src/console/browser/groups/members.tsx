import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Action, EditLink, useAttempt } from "../editing/action.tsx";
import { Badge, Fault, Panel, Search, Toggle } from "../parts/layout.tsx";
import { NameLink } from "../parts/name.tsx";
import { Table } from "../parts/table.tsx";
import { Time } from "../parts/time.tsx";
import { mayEdit, pathOf, request } from "../server/api.ts";
import { useLiveList } from "../server/live-list.ts";
import { useResource, useSlices } from "../server/resource.ts";
import type { Group, Member, Page, User } from "../server/types.ts";

const MEMBERS_ON_A_PAGE = 50;
const MAX_SUGGESTIONS = 10;
const MAX_MATCHES = 1000;

const useUsers = (q: string, limit: number): User[] | undefined =>
  useResource<Page<User>>(pathOf(["users"], { q, limit }), {}).value?.items;

function AddMember({ group }: { group: string }): VNode {
  const [text, setText] = useState("");
  const [attempt, error] = useAttempt();
  const suggestions = useUsers(text.trim(), MAX_SUGGESTIONS);
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const body = { id: text.trim() };
    attempt(() => request(pathOf(["groups", group, "members"]), { method: "POST", body }).then(() => setText("")));
  };
  return (
    <form class="buttons" onSubmit={submit}>
      <input
        aria-label="MCPTT ID of a new member"
        placeholder="Find a user to add"
        list="suggested-users"
        autocomplete="off"
        maxLength={256}
        required
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      <datalist id="suggested-users">
        {suggestions?.map(({ id, name }) => (
          <option key={id} value={id} label={name} />
        ))}
      </datalist>
      <button type="submit">Add member</button>
      <Fault error={error} />
    </form>
  );
}

export function Members({ group }: { group: Group }): VNode {
  const [q, setSearch] = useState("");
  const [affiliatedOnly, setAffiliatedOnly] = useState(false);
  const affiliations = useLiveList("affiliations", { group: group.id }).value;
  const since = useMemo(() => new Map(affiliations?.map((one) => [one.user, one.since])), [affiliations]);
  // Only the server knows every name.
  const named = new Set(useUsers(q, q ? MAX_MATCHES : 1)?.map(({ id }) => id));
  const shown = group.members.filter(
    ({ id }) => (!affiliatedOnly || since.has(id)) && (id.toLowerCase().includes(q.toLowerCase()) || named.has(id)),
  );
  const steps = ({ id }: Member): string[] => ["groups", group.id, "members", id];
  const change = (member: Member): VNode => (
    <div class="buttons">
      <EditLink label="Edit" to={steps(member)} />
      <Action label="Remove" run={() => request(pathOf(steps(member)), { method: "DELETE" })} />
    </div>
  );
  return (
    <Panel title="Members">
      <div class="tools">
        <Search label="Search members" onChange={setSearch} />
        <Toggle label="Affiliated only" onChange={setAffiliatedOnly} />
        {mayEdit() && <AddMember group={group.id} />}
      </div>
      <Table
        paged={useSlices(shown, MEMBERS_ON_A_PAGE, q)}
        keyOf={({ id }) => id}
        empty="No members."
        columns={{
          Member: ({ id }) => <NameLink kind="users" id={id} />,
          Affiliation: ({ id }) => {
            const at = since.get(id);
            return (
              at && (
                <>
                  <Badge tone="good">Affiliated</Badge> since <Time at={at} />
                </>
              )
            );
          },
          Priority: ({ priority }) => priority,
          Notes: ({ required, receiveOnly }) =>
            [required && "Required", receiveOnly && "Only listens"].filter(Boolean).join(", "),
          ...(mayEdit() && { Change: change }),
        }}
      />
    </Panel>
  );
}
