import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Between, Floor } from "../calls/floor.tsx";
import { EditLink } from "../editing/action.tsx";
import { hrefOf } from "../parts/address.ts";
import { Badge, Heading, inWords, Panel, Search, toneOf } from "../parts/layout.tsx";
import { Pager } from "../parts/table.tsx";
import { Elapsed } from "../parts/time.tsx";
import { changeOf, usePages, useSlices } from "../server/resource.ts";
import { useSituation } from "../server/situation.ts";
import type { Call, Group } from "../server/types.ts";
import { GroupCard } from "./card.tsx";

const GROUPS_ON_A_PAGE = 24;
const CALLS_ON_A_PAGE = 20;

const rankOf = ({ priority }: Call): number => ["emergency", "imminent-peril", undefined].indexOf(priority);

/** Every live call, whichever page of groups is shown. */
function OnTheAir(): VNode {
  const calls = useSituation().calls.toSorted((a, b) => rankOf(a) - rankOf(b));
  const paged = useSlices(calls, CALLS_ON_A_PAGE);
  return (
    <Panel title="On the air">
      <ul class="on-air">
        {paged.items?.map((call) => (
          <li key={call.id}>
            <p class="badges">
              <a href={hrefOf("calls", call.id)}>
                <Between call={call} />
              </a>
              {call.priority && <Badge tone={toneOf(call.priority)}>{inWords(call.priority)}</Badge>}
              {!call.group && <Badge>{inWords(call.kind)}</Badge>}
              <Elapsed since={call.startedAt} />
            </p>
            <Floor call={call} />
          </li>
        ))}
      </ul>
      <Pager paged={paged} empty="No calls." />
    </Panel>
  );
}

/** Groups keep their places as calls come and go, so that the eye and the keyboard can rely on them. */
export function Board(): VNode {
  const [q, setSearch] = useState("");
  const paged = usePages<Group>(["groups"], { q, limit: GROUPS_ON_A_PAGE }, { on: changeOf("groups") });
  return (
    <>
      <Heading title="Groups">
        <Search label="Search groups" onChange={setSearch} />
        <EditLink label="Regroup" to={["groups", "regroup"]} />
        <EditLink label="New group" to={["groups", "new"]} />
      </Heading>
      <div class="board">
        <div>
          <div class="cards">
            {paged.items?.map((group) => (
              <GroupCard key={group.id} group={group} />
            ))}
          </div>
          <Pager paged={paged} empty="No groups." />
        </div>
        <OnTheAir />
      </div>
    </>
  );
}
