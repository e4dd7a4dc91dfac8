import { setMaxListeners } from "node:events";
import { Batch, type Envelope, JournalEntry, type JournalEntry_Sent } from "@mcptt/proto/bus";
import { TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { partitionSubject, streamOf } from "../bus/address.ts";
import { sipOf } from "../bus/envelope.ts";
import { Inbox, REPEAT_WINDOW } from "../bus/inbox.ts";
import type { Link } from "../bus/link.ts";
import { Outbox, type Outcome } from "../bus/outbox.ts";
import { newId } from "../ids.ts";
import type { Log } from "../process/log.ts";
import type { Router } from "../signalling/router.ts";
import type { AnyAggregate } from "./aggregate.ts";
import { type Change, writeOf } from "./change.ts";
import type { Committer, Writer } from "./committer.ts";
import { isNewFromWire, requestSettledBy, timeoutResponse } from "./input.ts";
import { LiveStream, type StreamOwner } from "./live-stream.ts";
import type { JournalPlace, Lease, PartitionWrite, StoredStream } from "./store.ts";

/** Inputs taken and not yet committed. Beyond it an envelope is ignored, and its sender repeats it or gives up. */
export const MAX_PARTITION_BACKLOG = 4096;
/** New requests from the wire stop sooner, so that a busy stream leaves room for its dialogs and its neighbours. */
export const MAX_NEW_REQUESTS = { partition: MAX_PARTITION_BACKLOG / 2, stream: 256 };
const MAX_STREAM_NAME_BYTES = 1024;
/** An idle stream loads again in one query, so a partition with many lets them go sooner. */
const IDLE_STREAM_LIFE = { usual: 10 * 60_000, crowded: 30_000 };
const CROWDED = 256;

/** What the partitions of one host share. */
export interface PartitionContext {
  service: string;
  router: Router;
  log: Log;
  link: Link;
  committer: Committer;
  aggregates: Map<string, AnyAggregate>;
  load(stream: string): Promise<StoredStream>;
  envelopesAt(place: JournalPlace): Promise<Uint8Array>;
  erase(lease: Lease, stream: string): Promise<boolean>;
  leaseIsFresh(): boolean;
  onLost(partition: Partition): void;
}

/** One partition under one epoch: its streams, what they have taken, and what they still owe. */
export class Partition implements StreamOwner, Writer {
  readonly service: string;
  readonly router: Router;
  readonly log: Log;
  private readonly abort = new AbortController();
  readonly ownership: AbortSignal = this.abort.signal;
  private readonly streams = new Map<string, LiveStream>();
  /** Its notes say where in the journal the last response to each request from the wire is. */
  private readonly inbox = new Inbox<{ id: string; position: number }>();
  private readonly outbox: Outbox;
  /** The journal position of each envelope that is committed and not settled, oldest first. */
  private readonly unsettled = new Map<string, number>();
  private readonly checkpoints: { at: number; position: number }[] = [];
  private changes: Change[] = [];
  private settled: string[] = [];
  private position = 0;
  private trimmedBelow = 0;
  private backlog = 0;
  private unlisten: (() => void) | undefined;

  constructor(
    private readonly context: PartitionContext,
    readonly lease: Lease,
  ) {
    ({ service: this.service, router: this.router, log: this.log } = context);
    setMaxListeners(0, this.ownership);
    this.outbox = new Outbox(context.link, {
      maySend: context.leaseIsFresh,
      onSettled: (envelope, outcome) => this.onSettled(envelope, outcome),
    });
  }

  get isOpen(): boolean {
    return this.unlisten !== undefined;
  }

  counts(): { streams: number; backlog: number; unsettled: number; remembered: number } {
    return {
      streams: this.streams.size,
      backlog: this.backlog,
      unsettled: this.unsettled.size,
      remembered: this.inbox.size,
    };
  }

  /** Picks up where the last owner stopped. */
  async open(journal: { position: number; entry: Uint8Array }[], residents: string[]): Promise<void> {
    for (const { position, entry } of journal) {
      const { inputs, outgoing, settled } = JournalEntry.decode(entry);
      for (const id of inputs) this.inbox.finish(id);
      for (const sent of outgoing) this.noteCommitted(sent, position);
      for (const id of settled) this.unsettled.delete(id);
      this.position = position + 1;
    }
    const resume = (name: string): Promise<void> | undefined =>
      this.stream(name)
        ?.resume()
        .catch((err: unknown) => this.log.error({ err, stream: name }, "a stream did not load"));
    const [sent] = await Promise.all([
      Promise.all([...new Set(this.unsettled.values())].map((position) => this.sentAt(position))),
      Promise.all(residents.map(resume)),
    ]);
    if (this.ownership.aborted) return;
    const subject = partitionSubject(this.service, this.lease.partition);
    this.unlisten = this.context.link.listen(subject, (envelope, acknowledge) => this.receive(envelope, acknowledge));
    for (const envelope of sent.flat()) if (this.unsettled.has(envelope.id)) this.post(envelope);
    for (const name of residents) this.wake(name);
  }

  /** Takes no more inputs; those already taken go on. */
  stopListening(): void {
    this.unlisten?.();
    this.unlisten = undefined;
  }

  close(): void {
    this.stopListening();
    this.abort.abort();
    this.outbox.close();
    for (const stream of this.streams.values()) stream.stop();
  }

  lose(): void {
    if (this.ownership.aborted) return;
    this.close();
    this.context.onLost(this);
  }

  wake(name: string): void {
    this.stream(name)?.enqueue(undefined);
  }

  /** Writes down settlements that no commit has carried, so that the next owner does not repeat those envelopes. */
  saveSettled(): void {
    if (this.settled.length > 0) this.context.committer.schedule(this, false);
  }

  /** Frees what is no longer needed, and returns the position below which the journal can go, if that has moved. */
  tidy(): number | undefined {
    const now = Date.now();
    this.inbox.expire();
    for (const [name, stream] of this.streams) {
      const life = this.streams.size > CROWDED ? IDLE_STREAM_LIFE.crowded : IDLE_STREAM_LIFE.usual;
      const idle = stream.isEmpty || now - stream.lastUsedAt > life;
      if (idle && stream.isEvictable) this.streams.delete(name);
    }
    this.checkpoints.push({ at: now, position: this.position });
    let old = this.trimmedBelow;
    while ((this.checkpoints[1]?.at ?? now) < now - REPEAT_WINDOW) this.checkpoints.shift();
    if (this.checkpoints[0] && this.checkpoints[0].at < now - REPEAT_WINDOW) old = this.checkpoints[0].position;
    const [oldestOwed = Infinity] = this.unsettled.values();
    const below = Math.min(old, oldestOwed);
    if (below <= this.trimmedBelow) return undefined;
    this.trimmedBelow = below;
    return below;
  }

  load(stream: string): Promise<StoredStream> {
    return this.context.load(stream);
  }

  async erase(stream: string): Promise<void> {
    if (!(await this.context.erase(this.lease, stream))) this.lose();
  }

  write(change: Change): void {
    const answered = change.input && requestSettledBy(change.input);
    if (answered) {
      this.outbox.settle(answered);
      this.markSettled(answered);
    }
    this.changes.push(change);
    this.context.committer.schedule(this, change.outgoing.length > 0 || change.events.length > 0);
  }

  post(envelope: Envelope, bytes?: Uint8Array): void {
    if (!this.ownership.aborted) this.outbox.post(envelope, bytes);
  }

  abandon({ id }: Envelope): void {
    this.backlog--;
    this.inbox.abandon(id);
  }

  takeWrite(): { write: PartitionWrite; committed(): void } | undefined {
    if (this.ownership.aborted) return undefined;
    const { changes, settled } = this;
    const position = this.position++;
    this.changes = [];
    this.settled = [];
    const { write, inputs, outgoing } = writeOf(this.lease, position, changes, settled);
    const committed = (): void => {
      if (this.ownership.aborted) return;
      this.backlog -= inputs.length;
      for (const id of inputs) this.inbox.finish(id);
      for (const sent of outgoing) this.noteCommitted(sent, position);
      for (const change of changes) change.committed();
    };
    return { write, committed };
  }

  private receive(envelope: Envelope, acknowledge: () => void): void {
    const verdict = this.inbox.admit(envelope, acknowledge);
    if (verdict === "repeat") {
      this.answerAsBefore(envelope).catch((err: unknown) => this.log.warn({ err }, "a repeat was not answered"));
    }
    if (verdict !== "new") return;
    if (this.hasRoomFor(envelope)) this.enqueue(envelope);
    else this.inbox.abandon(envelope.id);
  }

  private hasRoomFor(envelope: Envelope): boolean {
    if (!isNewFromWire(envelope)) return this.backlog < MAX_PARTITION_BACKLOG;
    const queued = this.streams.get(streamOf(envelope.to))?.queued ?? 0;
    return this.backlog < MAX_NEW_REQUESTS.partition && queued < MAX_NEW_REQUESTS.stream;
  }

  private enqueue(envelope: Envelope): void {
    const stream = this.stream(streamOf(envelope.to));
    if (stream) {
      this.backlog++;
      stream.enqueue(envelope);
    } else {
      this.log.warn({ to: envelope.to }, "dropped an envelope for no possible stream");
      this.inbox.finish(envelope.id);
    }
  }

  private stream(name: string): LiveStream | undefined {
    let stream = this.streams.get(name);
    if (stream) return stream;
    const aggregate = this.context.aggregates.get(name.slice(0, name.indexOf("/")));
    if (!aggregate || name.includes("\0") || Buffer.byteLength(name) > MAX_STREAM_NAME_BYTES) return undefined;
    stream = new LiveStream(this, aggregate, name);
    this.streams.set(name, stream);
    return stream;
  }

  private noteCommitted({ id, answers }: JournalEntry_Sent, position: number): void {
    this.unsettled.set(id, position);
    if (answers) this.inbox.setNote(answers, { id, position });
  }

  private async sentAt(position: number): Promise<Envelope[]> {
    return Batch.decode(await this.context.envelopesAt({ partition: this.lease.partition, position })).envelopes;
  }

  /** An edge that has lost its transaction passes the radio's retransmission on. */
  private async answerAsBefore(request: Envelope): Promise<void> {
    const note = this.inbox.note(request.id);
    // While the first copy is unsettled, its own repeats do the job.
    if (!note || this.unsettled.has(note.id)) return;
    const answer = (await this.sentAt(note.position)).find(({ id }) => id === note.id);
    const sip = answer && sipOf(answer);
    if (!answer || !sip || this.inbox.note(request.id) !== note) return;
    const payload = { $case: "sip", value: { ...sip, flow: sipOf(request)?.flow } } as const;
    this.post({ ...answer, id: newId(), staleAt: Date.now() + TRANSACTION_TIMEOUT, payload });
  }

  private onSettled(envelope: Envelope, outcome: Outcome): void {
    // A timed-out request is settled by the commit of its made-up response, so that a crash cannot lose the timeout.
    const timeout = outcome === "stale" ? timeoutResponse(envelope) : undefined;
    if (timeout && this.inbox.admit(timeout, () => {}) === "new") this.enqueue(timeout);
    else this.markSettled(envelope.id);
  }

  private markSettled(id: string): void {
    if (this.unsettled.delete(id)) this.settled.push(id);
  }
}
