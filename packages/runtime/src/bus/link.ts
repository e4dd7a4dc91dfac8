import { Batch, EncodedBatch, Envelope, OpenedSubjects } from "@mcptt/proto/bus";
import { newId } from "../ids.ts";
import { isWireAddress, partitionOf, partitionSubject, serviceOf, streamOf } from "./address.ts";
import type { Bus } from "./bus.ts";
import { BusDelay } from "./delay.ts";
import { encoded } from "./encoding.ts";
import { Listeners, wireSubject } from "./listeners.ts";

/** NATS refuses a message over 1 MB by default. */
export const MAX_BATCH_BYTES = 900_000;

const OPENED = "opened";

/** An envelope that has been sent and is not acknowledged yet. */
export interface Awaited {
  envelope: Envelope;
  acknowledged(): void;
  /** Its subject has a new listener, or one that could not be reached until now. */
  heard?(): void;
}

/** `acknowledge` may be called at any later time, and more than once. */
export type Receiver = (envelope: Envelope, acknowledge: () => void) => void;

/** A process's end of the bus: envelopes and acknowledgements, batched by subject in each turn of the event loop. */
export class Link {
  readonly delay: BusDelay;
  private readonly inbox = `inbox.${newId()}`;
  private readonly listeners: Listeners;
  private readonly awaited = new Map<string, Awaited>();
  private batches = new Map<string, EncodedBatch>();
  private readonly listening = new Set<string>();
  private opened: string[] = [];

  constructor(readonly bus: Bus) {
    this.delay = new BusDelay(bus);
    this.listeners = new Listeners(bus);
    bus.subscribe(this.inbox, (data) => {
      for (const id of Batch.decode(data).acknowledged) this.awaited.get(id)?.acknowledged();
    });
    bus.subscribe(OPENED, (data) => {
      const subjects = new Set<string | undefined>(OpenedSubjects.decode(data).subjects);
      for (const one of this.awaited.values()) if (subjects.has(this.subjectFor(one.envelope))) one.heard?.();
    });
    // Either end may be the last to come back.
    bus.onReconnect(() => {
      for (const one of this.awaited.values()) one.heard?.();
      for (const subject of this.listening) this.open(subject);
    });
  }

  /** Returns the way to stop. */
  listen(subject: string, receive: Receiver): () => void {
    this.listening.add(subject);
    this.open(subject);
    const unsubscribe = this.bus.subscribe(subject, (data) => {
      const { replyTo, envelopes } = Batch.decode(data);
      for (const envelope of envelopes) {
        const { id } = envelope;
        receive(envelope, () => this.batchFor(replyTo).acknowledged.push(id));
      }
    });
    return () => {
      this.listening.delete(subject);
      unsubscribe();
    };
  }

  /** One attempt; `Outbox` is what repeats. */
  send(envelope: Envelope, bytes?: Uint8Array): void {
    const subject = this.subjectFor(envelope);
    if (subject) this.batchFor(subject).envelopes.push(bytes ?? encoded(Envelope, envelope));
  }

  awaitAcknowledgement(awaited: Awaited): void {
    this.awaited.set(awaited.envelope.id, awaited);
  }

  forget(id: string): void {
    this.awaited.delete(id);
  }

  private open(subject: string): void {
    if (this.opened.push(subject) === 1) setImmediate(() => this.announce());
  }

  private announce(): void {
    this.bus.publish(OPENED, encoded(OpenedSubjects, { subjects: this.opened }));
    this.opened = [];
  }

  private subjectFor({ to, payload }: Envelope): string | undefined {
    if (!isWireAddress(to)) return partitionSubject(serviceOf(to), partitionOf(streamOf(to)));
    const listener = this.listeners.choose((payload?.$case === "sip" && payload.value.flow?.listener) || "");
    return listener && wireSubject(listener);
  }

  private batchFor(subject: string): EncodedBatch {
    let batch = this.batches.get(subject);
    if (!batch) {
      if (this.batches.size === 0) setImmediate(() => this.flush());
      batch = { replyTo: this.inbox, envelopes: [], acknowledged: [] };
      this.batches.set(subject, batch);
    }
    return batch;
  }

  flush(): void {
    const { batches } = this;
    this.batches = new Map();
    for (const [subject, batch] of batches) this.publish(subject, batch);
  }

  private publish(subject: string, batch: EncodedBatch): void {
    const data = encoded(EncodedBatch, batch);
    if (data.length <= MAX_BATCH_BYTES) {
      this.bus.publish(subject, data);
    } else if (batch.envelopes.length > 1 || batch.acknowledged.length > 1) {
      const [envelopes, acknowledged] = [batch.envelopes, batch.acknowledged];
      const later = {
        ...batch,
        envelopes: envelopes.splice(envelopes.length >> 1),
        acknowledged: acknowledged.splice(acknowledged.length >> 1),
      };
      this.publish(subject, batch);
      this.publish(subject, later);
    }
  }
}
