import { counter, histogram } from "@mcptt/runtime";
import type { FloorEvent } from "../floor-control/model.ts";

const events = counter({ name: "mcptt.floor.events", help: "What floor control decided.", labels: ["event"] });
const accessTime = histogram({
  name: "mcptt.floor.access.duration",
  help: "From reading a request for the floor to granting it.",
  labels: ["queued"],
});

/** Counts one call's floor events, and times its grants. */
export class FloorMeter {
  /** When the Floor Request that is being dealt with was read. */
  requestedAt: number | undefined;
  readonly #queuedAt = new Map<string, number>();

  note(event: FloorEvent, now: number): void {
    events.of(event.kind).value++;
    if (!("member" in event)) return;
    // The clients of a non-controlling function share its leg.
    const client = `${event.member.id} ${event.member.user}`;
    const queuedAt = this.#queuedAt.get(client);
    const since = queuedAt ?? this.requestedAt;
    if (event.kind === "queued") this.#queuedAt.set(client, since ?? now);
    else this.#queuedAt.delete(client);
    if (event.kind === "granted" && since !== undefined) {
      accessTime.of(queuedAt !== undefined).observe((now - since) / 1000);
    }
  }
}
