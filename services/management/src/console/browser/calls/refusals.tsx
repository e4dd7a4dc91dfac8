import type { VNode } from "preact";
import { Heading } from "../parts/layout.tsx";
import { NameLink } from "../parts/name.tsx";
import { Table } from "../parts/table.tsx";
import { Time } from "../parts/time.tsx";
import type { Query } from "../server/api.ts";
import { usePages } from "../server/resource.ts";
import type { Refusal } from "../server/types.ts";

/** The feed does not carry refusals. */
const INTERVAL_MS = 3000;

export function RefusalTable({ query }: { query: Query }): VNode {
  return (
    <Table
      paged={usePages<Refusal>(["refusals"], query, { everyMs: INTERVAL_MS })}
      empty="Nothing has been refused."
      columns={{
        At: ({ at }) => <Time at={at} />,
        Service: ({ service }) => service,
        User: ({ user, publicId }) => (user ? <NameLink kind="users" id={user} /> : <code>{publicId}</code>),
        Group: ({ group }) => group && <NameLink kind="groups" id={group} />,
        Request: ({ method }) => method,
        Answer: ({ status, warning, warningText = "" }) => (warning ? `${status}: ${warning} ${warningText}` : status),
        "Clause and step": ({ step }) => step,
      }}
    />
  );
}

export function RefusalsPage(): VNode {
  return (
    <>
      <Heading title="Refusals" />
      <div class="panel">
        <RefusalTable query={{ limit: 50 }} />
      </div>
    </>
  );
}
