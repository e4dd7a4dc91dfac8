import { FloorReport_Kind, RelayReport_Kind } from "@mcptt/proto/bus";
import type { Settings } from "@mcptt/proto/media";
import {
  connectBus,
  Link,
  Outbox,
  type Service,
  signalEnvelope,
  startSpan,
  streamAddress,
  traceparentOf,
} from "@mcptt/runtime";
import type { FloorEvent } from "./floor-control/model.ts";
import type { RelayEvent } from "./pre-established/relay.ts";

/** The outbox repeats all that it holds, on the thread that relays speech. */
const MAX_UNDELIVERED = 2000;

const KINDS: Record<FloorEvent["kind"], FloorReport_Kind> = {
  granted: FloorReport_Kind.KIND_GRANTED,
  released: FloorReport_Kind.KIND_RELEASED,
  revoked: FloorReport_Kind.KIND_REVOKED,
  denied: FloorReport_Kind.KIND_DENIED,
  queued: FloorReport_Kind.KIND_QUEUED,
  dequeued: FloorReport_Kind.KIND_DEQUEUED,
  inactive: FloorReport_Kind.KIND_INACTIVE,
};

const RELAY_KINDS: Record<RelayEvent["kind"], RelayReport_Kind> = {
  accepted: RelayReport_Kind.KIND_ACCEPTED,
  refused: RelayReport_Kind.KIND_REFUSED,
  "timed out": RelayReport_Kind.KIND_TIMED_OUT,
  disconnected: RelayReport_Kind.KIND_DISCONNECTED,
  "still open": RelayReport_Kind.KIND_STILL_OPEN,
};

type Reported = FloorEvent | { kind: "relay"; what: RelayEvent };

interface Happened {
  session: string;
  settings: Settings;
  event: Reported;
  at: number;
}

/** Tells each session's owner of its events, after the packets that they caused have gone. */
export class Reports {
  readonly #waiting: Happened[] = [];
  #outbox: Outbox | undefined;

  get undelivered(): number {
    return this.#waiting.length + (this.#outbox?.size ?? 0);
  }

  readonly add = (session: string, settings: Settings, event: Reported): void => {
    if (!settings.reportTo) return;
    const count = this.#waiting.push({ session, settings, event, at: Date.now() });
    if (count === 1) setImmediate(() => this.#post());
    else if (count > MAX_UNDELIVERED) this.#waiting.shift();
  };

  /** Resolves once NATS has been reached; until then reports wait. */
  async connect(service: Service): Promise<void> {
    // Media works without the bus, so the bus has no say in its readiness.
    const link = new Link(await connectBus({ ...service, readyWhen: () => {} }));
    this.#outbox = new Outbox(link, { limit: MAX_UNDELIVERED, maySend: () => link.bus.connected });
    service.onStop(() => {
      this.#post();
      link.flush();
    });
    this.#post();
  }

  #post(): void {
    const outbox = this.#outbox;
    if (!outbox) return;
    for (const { session, settings, event, at } of this.#waiting.splice(0)) {
      const { node } = settings;
      const from = streamAddress("media", "session", session);
      if (event.kind === "relay") {
        const { kind, identity = "", reason = 0 } = event.what;
        const value = { session, node, kind: RELAY_KINDS[kind], identity, reason };
        outbox.post(signalEnvelope(from, settings.reportTo, { $case: "relayReport", value }));
        continue;
      }
      const { id: leg = "", user = "" } = "member" in event ? event.member : {};
      const value = {
        session,
        kind: KINDS[event.kind],
        leg,
        user,
        cause: "cause" in event ? event.cause : 0,
        ahead: "ahead" in event ? event.ahead : undefined,
        at,
        node,
      };
      const span = startSpan(`floor ${event.kind}`, settings.traceparent);
      const traceparent = traceparentOf(span) || settings.traceparent;
      outbox.post(signalEnvelope(from, settings.reportTo, { $case: "floorReport", value }, traceparent));
      span.end();
    }
  }
}
