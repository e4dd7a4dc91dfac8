import type { Signal } from "@mcptt/proto/bus";
import { newId } from "../ids.ts";
import type { Service } from "../process/service.ts";
import { signalEnvelope } from "./envelope.ts";
import type { Link } from "./link.ts";
import { Outbox } from "./outbox.ts";

const SIGNALS_AT_ONCE = 128;

type Kind = NonNullable<Signal["kind"]>;

/** Lets code that is no stream signal the streams of its own service, whichever replica has them. */
export class Signaller {
  private readonly waiting = new Map<string, () => void>();
  private readonly outbox: Outbox;
  private readonly from: string;
  private stopped = false;

  constructor(
    private readonly service: Service,
    link: Link,
  ) {
    this.from = `${service.name}/signaller/${newId()}`;
    this.outbox = new Outbox(link, { onSettled: ({ id }) => this.waiting.get(id)?.() });
    service.onStop(() => {
      this.stopped = true;
      this.outbox.close();
    });
  }

  /** Resolves once the stream, named as KIND/ID, has committed what it made of the signal. */
  async tell(stream: string, signal: Kind): Promise<void> {
    const envelope = signalEnvelope(this.from, `${this.service.name}/${stream}`, signal);
    await new Promise<void>((resolve) => {
      this.waiting.set(envelope.id, resolve);
      if (!this.stopped) this.outbox.post(envelope);
    });
    this.waiting.delete(envelope.id);
  }

  async tellAll(streams: Iterable<string>, signal: Kind): Promise<void> {
    const untold = new Set(streams).values();
    const work = async (): Promise<void> => {
      for (const stream of untold) await this.tell(stream, signal);
    };
    await Promise.all(Array.from({ length: SIGNALS_AT_ONCE }, work));
  }
}
