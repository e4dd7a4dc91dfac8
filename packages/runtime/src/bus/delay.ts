import { DelayReport } from "@mcptt/proto/bus";
import { serviceOf } from "./address.ts";
import type { Bus } from "./bus.ts";

const SUBJECT = "delay";
const WINDOW = 40;
const LONGEST_WINDOW = 2000;
/** Fewer say nothing about a service: one user or group can be slow by itself. */
const MIN_STREAMS = 4;
/** Less is not worth a message. */
const NOTABLE = 50;
/** A slow service acknowledges in bursts that are far apart, so a long delay is believed for longer. */
const lifeOf = (milliseconds: number): number => 200 + Math.min(milliseconds, 800);

interface Window {
  since: number;
  /** The shortest wait for each stream. */
  waits: Map<string, number>;
  /** The median of the window before. */
  previous: number;
}

/**
 * How long envelopes stand in the queues of the cluster's slowest service. Each sender times its acknowledgements and
 * tells the others, so that an edge learns of a queue that lies behind the streams it talks to. A service that is down
 * acknowledges nothing and so adds nothing: refusing other work would not help it.
 */
export class BusDelay {
  private readonly windows = new Map<string, Window>();
  private reports: { at: number; milliseconds: number }[] = [];

  constructor(private readonly bus: Pick<Bus, "publish" | "subscribe">) {
    bus.subscribe(SUBJECT, (data) => {
      this.reports = [...this.freshReports(), { at: Date.now(), ...DelayReport.decode(data) }];
    });
  }

  get milliseconds(): number {
    return this.freshReports().reduce((worst, { milliseconds }) => Math.max(worst, milliseconds), 0);
  }

  /** The stream at `address` has committed an envelope that was posted `wait` milliseconds ago. */
  note(address: string, wait: number): void {
    const now = Date.now();
    const service = serviceOf(address);
    const window = this.windows.get(service) ?? { since: now, waits: new Map<string, number>(), previous: 0 };
    this.windows.set(service, window);
    if (now - window.since > LONGEST_WINDOW) Object.assign(window, { since: now, waits: new Map(), previous: 0 });
    if (now < window.since) return;
    window.waits.set(address, Math.min(wait, window.waits.get(address) ?? wait));
    if (now - window.since >= WINDOW && window.waits.size >= MIN_STREAMS) this.close(window, now);
  }

  /** A queue stands only if two windows, with a gap between, saw it: the one burst after a take-over is no overload. */
  private close(window: Window, now: number): void {
    const waits = [...window.waits.values()].sort((a, b) => a - b);
    const median = waits[waits.length >> 1] ?? 0;
    const milliseconds = Math.min(median, window.previous);
    if (milliseconds >= NOTABLE) this.bus.publish(SUBJECT, DelayReport.encode({ milliseconds }).finish());
    Object.assign(window, { since: now + WINDOW, waits: new Map(), previous: median });
  }

  private freshReports(): BusDelay["reports"] {
    const now = Date.now();
    return this.reports.filter(({ at, milliseconds }) => now - at < lifeOf(milliseconds));
  }
}
