import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { EditLink } from "../editing/action.tsx";
import { hrefOf } from "../parts/address.ts";
import { Badge, Heading, Search } from "../parts/layout.tsx";
import { Table } from "../parts/table.tsx";
import { shortId } from "../server/names.ts";
import { changeOf, usePages } from "../server/resource.ts";
import type { User } from "../server/types.ts";

const USERS_ON_A_PAGE = 50;

export function Standing({ user: { disabled, barredFromGroupCalls } }: { user: User }): VNode {
  if (disabled) return <Badge tone="warning">Disabled</Badge>;
  return barredFromGroupCalls ? <Badge tone="warning">Barred from group calls</Badge> : <Badge>Enabled</Badge>;
}

export function UsersPage(): VNode {
  const [q, setSearch] = useState("");
  const paged = usePages<User>(["users"], { q, limit: USERS_ON_A_PAGE }, { on: changeOf("users") });
  return (
    <>
      <Heading title="Users">
        <Search label="Search users" onChange={setSearch} />
        <EditLink label="New user" to={["users", "new"]} />
      </Heading>
      <div class="panel">
        <Table
          paged={paged}
          keyOf={({ id }) => id}
          empty="No users."
          columns={{
            Name: ({ id, name }) => (
              <a href={hrefOf("users", id)}>
                <bdi>{name || shortId(id)}</bdi>
              </a>
            ),
            "MCPTT ID": ({ id }) => <code>{id}</code>,
            "Public identity": ({ publicId }) => <code>{publicId}</code>,
            State: (user) => <Standing user={user} />,
          }}
        />
      </div>
    </>
  );
}
