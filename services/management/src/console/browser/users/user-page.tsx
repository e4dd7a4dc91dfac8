import type { VNode } from "preact";
import { CallTable } from "../calls/list.tsx";
import { RefusalTable } from "../calls/refusals.tsx";
import { Action, EditLink } from "../editing/action.tsx";
import { goTo } from "../parts/address.ts";
import { Badge, Facts, Fault, Heading, Panel } from "../parts/layout.tsx";
import { Name, Names } from "../parts/name.tsx";
import { Time } from "../parts/time.tsx";
import { pathOf, request } from "../server/api.ts";
import { useLiveList } from "../server/live-list.ts";
import { changeOf, useResource } from "../server/resource.ts";
import type { SignIn, User } from "../server/types.ts";
import { Standing } from "./list.tsx";

function Radios({ signIns: [first, ...others] }: { signIns: SignIn[] }): VNode {
  if (!first) return <Badge>Signed out</Badge>;
  return (
    <>
      <Badge tone="good">Signed in</Badge> since <Time at={first.since} />
      {others.length > 0 && ` on ${others.length + 1} radios`}
    </>
  );
}

export function UserPage({ id }: { id: string }): VNode {
  const path = pathOf(["users", id]);
  const { value: user, error } = useResource<User>(path, { on: changeOf("users", id) });
  const signIns = useLiveList("sign-ins", { user: id }).value;
  const groups = useLiveList("affiliations", { user: id }).value?.map(({ group }) => group);
  const facts = {
    State: user && <Standing user={user} />,
    "Public identity": user && <code>{user.publicId}</code>,
    Radio: signIns && <Radios signIns={signIns} />,
    "Affiliated to": groups && (groups.length > 0 ? <Names ids={groups} most={64} /> : "no group"),
    Permissions: user && (user.allow.join(", ") || "none"),
  };
  return (
    <>
      <Heading title={<Name id={id} />}>
        <code>{id}</code>
        {user && (
          <>
            <EditLink label="Edit" to={["users", id, "edit"]} />
            <Action label="Sign out" run={() => request(`${path}/sign-out`, { method: "POST" })} />
            <Action label="Delete" run={() => request(path, { method: "DELETE" }).then(() => goTo("users"))} />
          </>
        )}
      </Heading>
      <Fault error={error} />
      <div class="panel">
        <Facts facts={facts} />
      </div>
      <Panel title="Calls">
        <CallTable query={{ user: id, limit: 10 }} />
      </Panel>
      <Panel title="Refusals">
        <RefusalTable query={{ user: id, limit: 10 }} />
      </Panel>
    </>
  );
}
