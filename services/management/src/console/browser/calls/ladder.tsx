import type { VNode } from "preact";
import { inWords } from "../parts/layout.tsx";
import { Name } from "../parts/name.tsx";
import { Pager } from "../parts/table.tsx";
import type { Paged } from "../server/resource.ts";
import type { CallEvent } from "../server/types.ts";

const SERVER = "controlling";
const OTHERS = "others";
/** The parties beyond these share a line, and their arrows name them. */
const MAX_LINES = 8;

const partyOf = ({ type, from, to, user }: CallEvent): string | undefined =>
  type === "sip" ? (from === SERVER ? to : from) : user;

/** The caller, the server, and then the rest in the order of their first event. */
function linesFor(events: CallEvent[]): string[] {
  const parties = [...new Set(events.flatMap((event) => partyOf(event) ?? []))];
  const lines = [...parties.slice(0, 1), SERVER, ...parties.slice(1)];
  return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 1), OTHERS] : lines;
}

function Party({ id }: { id: string }): VNode {
  if (id === SERVER) return <>Controlling function</>;
  return id === OTHERS ? <>Others</> : <Name id={id} />;
}

/** Each line runs between two columns of the grid, and the first column is the time. */
const gridLine = (index: number): number => 2 * index + 3;

function Rung({ event, lines }: { event: CallEvent; lines: string[] }): VNode {
  const { type, from = "", to = "", method, status, reason, cause, level, by } = event;
  const party = partyOf(event) ?? SERVER;
  const place = (id: string): number => gridLine(lines.includes(id) ? lines.indexOf(id) : lines.length - 1);
  const who = (
    <span class={lines.includes(party) ? "spoken" : ""}>
      {type === "sip" && (from === SERVER ? " to " : " from ")}
      {type !== "sip" && " · "}
      <Party id={party} />
    </span>
  );
  if (type !== "sip") {
    const details = [level, reason, cause && `cause ${cause}`, status, by].filter(Boolean).join(", ");
    return (
      <span class={`note ${type}`} style={{ gridColumn: `${place(party) - 1} / span 2` }}>
        {inWords(type)}
        {details && ` (${details})`}
        {who}
      </span>
    );
  }
  const [start, end] = [place(from), place(to)];
  const kind = !status ? "request" : status < 300 ? "response" : "response failure";
  return (
    <span class={`arrow ${start < end ? "right" : "left"} ${kind}`} style={{ gridColumn: `${start} / ${end}` }}>
      {status ? `${status} ${method}` : method}
      {who}
    </span>
  );
}

interface Props {
  paged: Paged<CallEvent>;
  /** Epoch milliseconds. */
  start: number;
  /** What lies after it is dimmed. */
  moment: number | undefined;
}

/** A ladder diagram that is also a list, so that it can be read aloud and searched. */
export function Ladder({ paged, start, moment = Infinity }: Props): VNode {
  // Floor events are recorded a little after they happen.
  const events = paged.items?.toSorted((a, b) => a.at.localeCompare(b.at)) ?? [];
  const lines = linesFor(events);
  return (
    <>
      <div class="ladder" style={{ "--lines": lines.length }}>
        <div class="parties" aria-hidden="true">
          <span>Seconds</span>
          {lines.map((id) => (
            <strong key={id}>
              <Party id={id} />
            </strong>
          ))}
        </div>
        <ol>
          {events.map((event, index) => {
            const offset = Date.parse(event.at) - start;
            return (
              <li key={`${paged.page} ${index}`} class={offset > moment ? "later" : ""}>
                <time class="figure quiet" dateTime={event.at} title={event.at}>
                  {(offset / 1000).toFixed(3)}
                </time>{" "}
                <Rung event={event} lines={lines} />
              </li>
            );
          })}
        </ol>
      </div>
      <Pager paged={paged} empty="Nothing is recorded." />
    </>
  );
}
