import { ListenerAnnouncement } from "@mcptt/proto/bus";
import { type Bus, STALL } from "./bus.ts";

const SUBJECT = "listeners";
const ANNOUNCE_INTERVAL = 250;
/** How long a silent listener keeps its traffic while others are heard. */
const LISTENER_TIMEOUT = STALL + ANNOUNCE_INTERVAL;

/** A listener's id holds only letters, digits, - and _. */
export const wireSubject = (listener: string): string => `wire.${listener}`;

/** For an edge: tells every sender which sockets it serves. Returns the way to stop. */
export function announceListeners(bus: Bus, listeners: () => string[]): () => void {
  const announce = (): void => bus.publish(SUBJECT, ListenerAnnouncement.encode({ listeners: listeners() }).finish());
  announce();
  const timer = setInterval(announce, ANNOUNCE_INTERVAL);
  return () => clearInterval(timer);
}

/** For a sender: which edge sockets are alive. */
export class Listeners {
  private readonly heardAt = new Map<string, number>();
  /** When the present run of announcements began. Silence says nothing about a time when we could hear nobody. */
  private hearingSince = 0;
  private lastHeardAt = 0;

  constructor(bus: Bus) {
    bus.subscribe(SUBJECT, (data) => {
      const now = Date.now();
      if (now - this.lastHeardAt > LISTENER_TIMEOUT) this.hearingSince = now;
      this.lastHeardAt = now;
      for (const listener of ListenerAnnouncement.decode(data).listeners) this.heardAt.set(listener, now);
      for (const [listener, at] of this.heardAt) if (now - at > LISTENER_TIMEOUT) this.heardAt.delete(listener);
    });
  }

  /** `wanted` unless it is dead; then the same stand-in for every repeat, so that a request stays one transaction. */
  choose(wanted: string): string | undefined {
    if (wanted && (this.heardAt.has(wanted) || this.lastHeardAt - this.hearingSince < LISTENER_TIMEOUT)) return wanted;
    return [...this.heardAt.keys()].sort()[0];
  }
}
