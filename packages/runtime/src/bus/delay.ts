import { DelayReport } from "@mcptt/proto/bus";
import { serviceOf } from "./address.ts";
import type { Bus } from "./bus.ts";

const SUBJECT = "delay";
const WINDOW = 100;
/** Fewer say nothing about a service: one user or group can be slow by itself. */
const MIN_STREAMS = 4;
/** Less is not worth a message. */
const NOTABLE = 50;
const REPORT_LIFE = 3 * WINDOW;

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
    if (now - window.since >= WINDOW) this.close(window, now);
    window.waits.set(address, Math.min(wait, window.waits.get(address) ?? wait));
  }

  /** A queue stands only if two windows in a row saw it: the one burst after a take-over is no overload. */
  private close(window: Window, now: number): void {
    const waits = [...window.waits.values()].sort((a, b) => a - b);
    const median = waits.length < MIN_STREAMS ? 0 : (waits[waits.length >> 1] ?? 0);
    const isRecent = now - window.since < WINDOW + 2 * median;
    const milliseconds = isRecent ? Math.min(median, window.previous) : 0;
    if (milliseconds >= NOTABLE) this.bus.publish(SUBJECT, DelayReport.encode({ milliseconds }).finish());
    window.previous = isRecent ? median : 0;
    window.since = now;
    window.waits.clear();
  }

  private freshReports(): BusDelay["reports"] {
    const now = Date.now();
    return this.reports.filter(({ at }) => now - at < REPORT_LIFE);
  }
}
