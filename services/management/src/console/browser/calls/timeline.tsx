import type { VNode } from "preact";
import { Name, Names } from "../parts/name.tsx";
import { Pager } from "../parts/table.tsx";
import { formatDuration, useNow } from "../parts/time.tsx";
import { useSlices } from "../server/resource.ts";
import type { CallDetail } from "../server/types.ts";

const TALKERS_ON_A_PAGE = 12;
/** Of the drawing, which is stretched to fit. */
const WIDTH = 1000;
const TICKS = [0, 0.25, 0.5, 0.75, 1];
const SLIDER_STEPS = 200;

/** In milliseconds from the call's start. */
interface Span {
  user: string;
  from: number;
  to: number;
  revoked: boolean;
}

const formatOffset = (milliseconds: number, length: number): string =>
  length < 60_000 ? `${(milliseconds / 1000).toFixed(1)} s` : formatDuration(milliseconds);

/** One path draws any number of talks. */
function Lane({
  user,
  spans,
  length,
  moment,
}: {
  user: string;
  spans: Span[];
  length: number;
  moment?: number;
}): VNode {
  const x = (milliseconds: number): number => (milliseconds / length) * WIDTH;
  const bars = (revoked: boolean): string =>
    spans
      .filter((span) => span.revoked === revoked)
      .map(({ from, to }) => `M${x(from)} 0H${Math.max(x(to), x(from) + 2)}V1H${x(from)}Z`)
      .join("");
  const total = spans.reduce((sum, { from, to }) => sum + to - from, 0);
  return (
    <li>
      <Name id={user} />
      <svg viewBox={`0 0 ${WIDTH} 1`} preserveAspectRatio="none" aria-hidden="true">
        <path class="talk" d={bars(false)} />
        <path class="revoked" d={bars(true)} />
        {moment !== undefined && <path class="moment" d={`M${x(moment)} 0V1`} />}
      </svg>
      <span class="figure quiet">
        {spans.length}× · {formatOffset(total, length)}
      </span>
    </li>
  );
}

interface Props {
  call: CallDetail;
  moment: number | undefined;
  onMoment(moment: number | undefined): void;
}

/** Who talked when, with a slider that replays the call. */
export function Timeline({ call, moment, onMoment }: Props): VNode {
  const now = useNow();
  const offset = (time: string): number => Date.parse(time) - Date.parse(call.startedAt);
  // The browser's clock may be behind the server's.
  const last = call.talks.at(-1);
  const length = Math.max(
    1,
    offset(call.endedAt ?? new Date(now).toISOString()),
    last ? offset(last.until ?? last.since) : 0,
  );
  const spans = call.talks.map(({ user, since, until, revoked }) => ({
    user,
    from: offset(since),
    to: until ? offset(until) : length,
    revoked: revoked !== undefined,
  }));
  const paged = useSlices([...new Set(spans.map(({ user }) => user))], TALKERS_ON_A_PAGE);
  const at = moment ?? length;
  const talking = spans.filter(({ from, to }) => from <= at && at <= to).map(({ user }) => user);
  const present = call.participants.filter(
    ({ joinedAt, leftAt }) => joinedAt && offset(joinedAt) <= at && (!leftAt || offset(leftAt) > at),
  );
  const slide = (step: number): void => onMoment(step < SLIDER_STEPS ? (step / SLIDER_STEPS) * length : undefined);
  return (
    <div class="timeline">
      <ul>
        {paged.items?.map((user) => (
          <Lane
            key={user}
            user={user}
            spans={spans.filter((span) => span.user === user)}
            length={length}
            moment={moment}
          />
        ))}
      </ul>
      <Pager paged={paged} empty="Nobody has talked." />
      <div class="axis figure quiet" aria-hidden="true">
        {TICKS.map((share) => (
          <span key={share}>{formatOffset(share * length, length)}</span>
        ))}
      </div>
      <label class="replay">
        Replay
        <input
          type="range"
          max={SLIDER_STEPS}
          value={Math.round((at / length) * SLIDER_STEPS)}
          aria-valuetext={formatOffset(at, length)}
          onInput={({ currentTarget }) => slide(currentTarget.valueAsNumber)}
        />
      </label>
      <output class="quiet">
        {moment === undefined ? (
          "Move the slider to replay the call. An amber talk was cut off."
        ) : (
          <>
            At {formatOffset(at, length)}: {present.length} in the call. Talking:{" "}
            {talking.length > 0 ? <Names ids={talking} /> : "nobody"}
          </>
        )}
      </output>
    </div>
  );
}
