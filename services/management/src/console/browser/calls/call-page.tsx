import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Action } from "../editing/action.tsx";
import { Facts, Fault, Heading, inWords, Panel } from "../parts/layout.tsx";
import { NameLink } from "../parts/name.tsx";
import { Table } from "../parts/table.tsx";
import { Elapsed, Time } from "../parts/time.tsx";
import { pathOf, request } from "../server/api.ts";
import type { News } from "../server/feed.ts";
import { usePages, useResource, useSlices } from "../server/resource.ts";
import type { Call, CallDetail, CallEvent } from "../server/types.ts";
import { Between, Floor } from "./floor.tsx";
import { Ladder } from "./ladder.tsx";
import { CallBadges } from "./list.tsx";
import { Timeline } from "./timeline.tsx";

const EVENTS_ON_A_PAGE = 200;
const PARTICIPANTS_ON_A_PAGE = 25;

function Participants({ call }: { call: CallDetail }): VNode {
  return (
    <Table
      paged={useSlices(call.participants, PARTICIPANTS_ON_A_PAGE)}
      empty="Nobody."
      columns={{
        User: ({ user }) => <NameLink kind="users" id={user} />,
        State: ({ state }) => inWords(state),
        Joined: ({ joinedAt }) => joinedAt && <Time at={joinedAt} />,
        Left: ({ leftAt }) => leftAt && <Time at={leftAt} />,
        Why: ({ reason, status }) => reason ?? status,
      }}
    />
  );
}

const factsOf = (call: Call): Parameters<typeof Facts>[0]["facts"] => ({
  State: <CallBadges call={call} />,
  Kind: inWords(call.kind),
  Group: call.group && <NameLink kind="groups" id={call.group} />,
  "Started by": <NameLink kind="users" id={call.initiator} />,
  At: <Time at={call.startedAt} />,
  Length: <Elapsed since={call.startedAt} until={call.endedAt} />,
  "Why it ended": call.endReason,
  "Ended by": call.endedBy,
});

export function CallPage({ id }: { id: string }): VNode {
  const on = (news: News): boolean => news.event === "calls" && (news.items as Call[]).some((one) => one.id === id);
  const { value: call, error } = useResource<CallDetail>(pathOf(["calls", id]), { on });
  const events = usePages<CallEvent>(["calls", id, "events"], { limit: EVENTS_ON_A_PAGE }, { on });
  /** Milliseconds into the call that is being replayed. */
  const [moment, setMoment] = useState<number>();
  return (
    <>
      <Heading
        title={
          <>
            Call
            {call && (
              <>
                : <Between call={call} />
              </>
            )}
          </>
        }
      >
        {call?.live && (
          <Action label="End call" run={() => request(pathOf(["calls", id, "end"]), { method: "POST" })} />
        )}
      </Heading>
      <Fault error={error} />
      {call && (
        <>
          <div class="panel">
            <Facts facts={factsOf(call)} />
            {call.live && <Floor call={call} />}
          </div>
          <Panel title="Talkers">
            <Timeline call={call} moment={moment} onMoment={setMoment} />
          </Panel>
          <Panel title="Signalling">
            <Ladder paged={events} start={Date.parse(call.startedAt)} moment={moment} />
          </Panel>
          <Panel title="Participants">
            <Participants call={call} />
          </Panel>
        </>
      )}
    </>
  );
}
