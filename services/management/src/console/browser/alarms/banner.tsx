import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { hrefOf } from "../parts/address.ts";
import { toneOf } from "../parts/layout.tsx";
import { NameLink, Names } from "../parts/name.tsx";
import { Pager } from "../parts/table.tsx";
import { Time } from "../parts/time.tsx";
import { useSlices } from "../server/resource.ts";
import { useSituation } from "../server/situation.ts";
import { type Alarm, alarmsIn } from "./alarms.ts";
import { useSiren } from "./siren.ts";

const TITLE = document.title;
const MAX_SHOWN = 4;

function AlarmRow({ alarm, acknowledge }: { alarm: Alarm; acknowledge: (() => void) | undefined }): VNode {
  const { label, level, users, group, call, location, since } = alarm;
  return (
    <li class={`alarm ${toneOf(level)} ${acknowledge ? "fresh" : ""}`}>
      <strong>{label}</strong>
      <span class="what">
        <Names ids={users} most={3} /> in{" "}
        {group ? <NameLink kind="groups" id={group} /> : <a href={hrefOf("calls", call ?? "")}>a private call</a>}
      </span>
      {location && (
        <span class="figure">
          at {location.latitude.toFixed(5)}, {location.longitude.toFixed(5)}
        </span>
      )}
      <span>
        since <Time at={since} />
      </span>
      {acknowledge ? (
        <button type="button" aria-keyshortcuts="A" onClick={acknowledge}>
          Acknowledge
        </button>
      ) : (
        <span class="seen">Acknowledged</span>
      )}
    </li>
  );
}

/** Above every page. Acknowledging quietens an alarm at this console; it stays until it is cancelled. */
export function Alarms({ fault }: { fault: string | undefined }): VNode {
  const alarms = alarmsIn(useSituation());
  const [acknowledged, setAcknowledged] = useState(new Set<string>());
  const isFresh = ({ causes }: Alarm): boolean => causes.some((cause) => !acknowledged.has(cause));
  const fresh = alarms.filter(isFresh);
  const paged = useSlices(
    [...fresh, ...alarms.filter((alarm) => !isFresh(alarm))],
    MAX_SHOWN,
    fresh.map(({ key }) => key).join(),
  );
  const audible = useSiren(fresh.length > 0);
  const acknowledge = (chosen: Alarm): void =>
    setAcknowledged(
      new Set(alarms.flatMap((one) => one.causes.filter((cause) => one === chosen || acknowledged.has(cause)))),
    );

  const headline = [alarms[0] && `(${alarms.length}) ${alarms[0].label.toUpperCase()}`, fault && "NOT LIVE", TITLE];
  const title = headline.filter(Boolean).join(" · ");
  useEffect(() => {
    document.title = title;
    return () => {
      document.title = TITLE;
    };
  }, [title]);

  return (
    <section class="alarms" aria-label="Emergencies" aria-live="assertive">
      {fault && <p class="notice warning">Not live. {fault} What you see may be out of date. Trying again…</p>}
      {!audible && <p class="notice">Alarms are silent until you click or press a key on this page.</p>}
      <ul>
        {paged.items?.map((alarm) => (
          <AlarmRow key={alarm.key} alarm={alarm} acknowledge={isFresh(alarm) ? () => acknowledge(alarm) : undefined} />
        ))}
      </ul>
      {alarms.length > MAX_SHOWN && (
        <div class="notice danger">
          {alarms.length} in all, {fresh.length} not acknowledged
          <Pager paged={paged} empty="" />
        </div>
      )}
    </section>
  );
}
