import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { hrefOf } from "../parts/address.ts";
import { Badge, Heading, inWords, Toggle, toneOf } from "../parts/layout.tsx";
import { Name } from "../parts/name.tsx";
import { Table } from "../parts/table.tsx";
import { Elapsed, Time } from "../parts/time.tsx";
import type { Query } from "../server/api.ts";
import { usePages } from "../server/resource.ts";
import type { Call } from "../server/types.ts";
import { Between } from "./floor.tsx";

export function CallBadges({ call: { live, priority } }: { call: Call }): VNode {
  return (
    <>
      {live ? <Badge tone="good">Live</Badge> : <Badge>Ended</Badge>}{" "}
      {priority && <Badge tone={toneOf(priority)}>{inWords(priority)}</Badge>}
    </>
  );
}

/** Newest first. */
export function CallTable({ query }: { query: Query }): VNode {
  const paged = usePages<Call>(["calls"], query, { on: ({ event }) => event === "calls" });
  return (
    <Table
      paged={paged}
      keyOf={({ id }) => id}
      empty="No calls."
      columns={{
        Call: (call) => (
          <a href={hrefOf("calls", call.id)}>
            <Between call={call} />
          </a>
        ),
        Kind: ({ kind }) => inWords(kind),
        "Started by": ({ initiator }) => <Name id={initiator} />,
        At: ({ startedAt }) => <Time at={startedAt} />,
        Length: ({ startedAt, endedAt }) => <Elapsed since={startedAt} until={endedAt} />,
        State: (call) => <CallBadges call={call} />,
      }}
    />
  );
}

export function CallsPage(): VNode {
  const [liveOnly, setLiveOnly] = useState(false);
  return (
    <>
      <Heading title="Calls">
        <Toggle label="Live only" onChange={setLiveOnly} />
      </Heading>
      <div class="panel">
        <CallTable query={{ limit: 50, live: liveOnly || undefined }} />
      </div>
    </>
  );
}
