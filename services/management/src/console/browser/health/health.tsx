import type { VNode } from "preact";
import { hrefOf } from "../parts/address.ts";
import { Badge, Facts, Fault, Heading, inWords, type Tone } from "../parts/layout.tsx";
import { Table } from "../parts/table.tsx";
import { Elapsed, Time } from "../parts/time.tsx";
import { useSlices } from "../server/resource.ts";
import { useSituation } from "../server/situation.ts";
import type { Health, Replica, Status } from "../server/types.ts";

const REPLICAS_ON_A_PAGE = 20;
const TONES: Record<Status | Replica["state"], Tone> = {
  ok: "good",
  ready: "good",
  degraded: "warning",
  "not-ready": "warning",
  down: "danger",
};

const State = ({ of }: { of: keyof typeof TONES }): VNode => (
  <Badge tone={TONES[of]}>{of === "ok" ? "Healthy" : inWords(of)}</Badge>
);

/** In sight on every page. */
export function HealthLight(): VNode {
  const { value, error } = useSituation().health;
  return (
    <a class="badges" href={hrefOf("health")}>
      {value && !error ? (
        <Badge tone={TONES[value.status]}>{value.status === "ok" ? "All healthy" : `System ${value.status}`}</Badge>
      ) : (
        <Badge>Health unknown</Badge>
      )}
    </a>
  );
}

function Service({ health: { service, status, replicas } }: { health: Health["items"][number] }): VNode {
  return (
    <section class={`card ${TONES[status]}`} aria-label={service}>
      <h2>
        {service} <State of={status} />
      </h2>
      <Table
        paged={useSlices(replicas, REPLICAS_ON_A_PAGE)}
        empty="No replica has been heard."
        columns={{
          Replica: ({ name }) => name,
          State: ({ state }) => <State of={state} />,
          Up: ({ state, startedAt, lastSeenAt }) =>
            state === "down" ? (
              <>
                until <Time at={lastSeenAt} />
              </>
            ) : (
              <Elapsed since={startedAt} />
            ),
          Partitions: ({ partitions }) => partitions ?? "–",
          Restarts: ({ restarts }) => restarts,
        }}
      />
    </section>
  );
}

export function HealthPage(): VNode {
  const { value: health, error } = useSituation().health;
  const store = (answers: boolean): VNode => <State of={answers ? "ok" : "down"} />;
  return (
    <>
      <Heading title="Health" />
      <Fault error={error} />
      {health && (
        <div class="panel">
          <Facts facts={{ Postgres: store(health.postgres), NATS: store(health.nats) }} />
        </div>
      )}
      <div class="cards wide">
        {health?.items.map((one) => (
          <Service key={one.service} health={one} />
        ))}
      </div>
    </>
  );
}
