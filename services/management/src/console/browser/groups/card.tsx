import type { VNode } from "preact";
import { alarmsIn } from "../alarms/alarms.ts";
import { Floor } from "../calls/floor.tsx";
import { hrefOf } from "../parts/address.ts";
import { Badge, toneOf } from "../parts/layout.tsx";
import { NameLink, Names } from "../parts/name.tsx";
import { Elapsed } from "../parts/time.tsx";
import { useLiveList } from "../server/live-list.ts";
import { useSituation } from "../server/situation.ts";
import type { Group } from "../server/types.ts";

function Affiliated({ group: { id, members } }: { group: Group }): VNode {
  const { value, error } = useLiveList("affiliations", { group: id });
  if (!value) return <p class="quiet">{error ?? "Loading…"}</p>;
  return (
    <p class="affiliated">
      <span class="term">
        {value.length.toLocaleString()} of {members.length.toLocaleString()} affiliated
      </span>{" "}
      <Names ids={value.map(({ user }) => user)} most={6} />
    </p>
  );
}

/** A group at a glance. */
export function GroupCard({ group, title }: { group: Group; title?: string }): VNode {
  const { id, kind, disabled, constituents, regroupedInto, members } = group;
  const situation = useSituation();
  const call =
    situation.calls.findLast((one) => one.group === id) ??
    situation.calls.findLast((one) => one.group === regroupedInto);
  const alarms = alarmsIn(situation).filter((alarm) => alarm.group === id);
  const isTemporary = constituents.length > 0;
  return (
    <article class={`card ${alarms[0] ? toneOf(alarms[0].level) : call ? "good" : ""}`}>
      <h2>{title ?? <NameLink kind="groups" id={id} />}</h2>
      <p class="badges">
        {[...new Map(alarms.map(({ label, level }) => [label, level]))].map(([label, level]) => (
          <Badge key={label} tone={toneOf(level)}>
            {label}
          </Badge>
        ))}
        {isTemporary && <Badge tone="info">Temporary</Badge>}
        {kind === "chat" && <Badge>Chat</Badge>}
        {disabled && <Badge tone="warning">Disabled</Badge>}
        {call ? (
          <a href={hrefOf("calls", call.id)}>
            {call.joined} in call · <Elapsed since={call.startedAt} />
          </a>
        ) : (
          <span class="quiet">No call</span>
        )}
      </p>
      {call && <Floor call={call} />}
      {isTemporary && (
        <p>
          <span class="term">Joins</span> <Names ids={constituents} />
        </p>
      )}
      {regroupedInto && (
        <p>
          <span class="term">Regrouped into</span> <NameLink kind="groups" id={regroupedInto} />
        </p>
      )}
      {(!isTemporary || members.length > 0) && <Affiliated group={group} />}
    </article>
  );
}
