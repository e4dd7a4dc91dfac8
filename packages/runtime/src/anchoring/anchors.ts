import { SessionUpdate } from "@mcptt/proto/media";
import { signalEnvelope } from "../bus/envelope.ts";
import type { Outbox } from "../bus/outbox.ts";
import type { Log } from "../process/log.ts";
import type { Committed, Input } from "../streams/aggregate.ts";
import { traceparentOf } from "../telemetry/tracing.ts";
import type { MediaNodes } from "./nodes.ts";
import { SessionKeeper, type UpdateFor } from "./session-keeper.ts";

const REVIEW_INTERVAL = 100;
/** Time for a dead process to come back on the same ports, which no radio would notice. */
const RESTART_GRACE = 1500;
/** How long a draining process may keep a session because somebody is talking. */
const TALKER_GRACE = 10_000;
const MOVE_RETRY = 500;

/** A session of the media process at the gRPC address `node`. */
export interface Anchor {
  node: string;
  session: string;
}

/** What a function's media sessions are, in terms of its own state. */
export interface SessionKind<Wanted> {
  service: string;
  anchorOf(wanted: Wanted): Anchor;
  updateFor: UpdateFor<Wanted>;
  /** Whether a move would cut into speech. */
  isBusy(wanted: Wanted): boolean;
  /** Whether media has known this session before, here or elsewhere. `previous` are the stream's before `input`. */
  isInherited?(wanted: Wanted, previous: Wanted[], input: Input | undefined): boolean;
}

interface Anchored<Wanted> {
  anchor: Anchor;
  wanted: Wanted;
  keeper: SessionKeeper<Wanted>;
  ownership: AbortSignal;
  drainingSince?: number;
  moveAsked?: { id: string; at: number };
}

function reportedBy(input: Input | undefined): Anchor | undefined {
  const signal = input?.kind === "signal" ? input.signal : undefined;
  return signal?.$case === "floorReport" || signal?.$case === "relayReport" ? signal.value : undefined;
}

/** Makes the media processes follow the streams that this replica owns, and has a session moved when its process is lost. */
export class Anchors<Wanted> {
  /** By stream address. */
  private readonly anchored = new Map<string, Anchored<Wanted>[]>();
  private readonly unclosed = new Map<Anchor, number>();
  private readonly timer = setInterval(() => this.review(), REVIEW_INTERVAL);

  constructor(
    private readonly kind: SessionKind<Wanted>,
    private readonly nodes: MediaNodes,
    private readonly outbox: Outbox,
    private readonly log: Log,
  ) {
    nodes.onChange((node) => {
      log.info({ node: node.address, up: node.incarnation !== "", draining: node.draining }, "a media process changed");
      if (!node.incarnation) return;
      for (const [anchor, version] of this.unclosed) {
        if (anchor.node === node.address && this.unclosed.delete(anchor)) this.close(anchor, version);
      }
      for (const { anchor, keeper, ownership } of [...this.anchored.values()].flat()) {
        if (anchor.node === node.address && !ownership.aborted) void keeper.sync();
      }
    });
  }

  get size(): number {
    return [...this.anchored.values()].reduce((sum, { length }) => sum + length, 0);
  }

  /** After each commit of the stream at `address`, with all the sessions that it should now have. */
  follow(
    address: string,
    { version, input, ownership }: Committed<unknown>,
    sessions: Wanted[],
  ): Promise<void> | undefined {
    const before = this.anchored.get(address) ?? [];
    const entries = sessions.map((wanted) => {
      const anchor = this.kind.anchorOf(wanted);
      const kept = before.find((entry) => entry.anchor.session === anchor.session && !entry.ownership.aborted);
      if (kept) kept.keeper.wanted = wanted;
      if (kept) return Object.assign(kept, { wanted });
      const previous = before.map((entry) => entry.wanted);
      const inherited = this.kind.isInherited?.(wanted, previous, input) ? wanted : undefined;
      return { anchor, wanted, ownership, keeper: this.keeperFor(address, wanted, inherited) };
    });
    const among = (some: Anchored<Wanted>[], { session }: Anchor): boolean =>
      some.some(({ anchor }) => anchor.session === session);
    for (const entry of before) {
      if (!entries.includes(entry)) entry.keeper.stop();
      if (!among(entries, entry.anchor)) this.close(entry.anchor, version);
    }
    // A session whose closing was lost in a crash keeps reporting that it is inactive.
    const report = reportedBy(input);
    if (report && !among([...before, ...entries], report)) this.close(report, version);
    if (entries.length > 0) this.anchored.set(address, entries);
    else this.anchored.delete(address);

    const syncing = entries.flatMap(({ keeper }) => keeper.sync() ?? []);
    return syncing.length > 1 ? Promise.all(syncing).then(() => {}) : syncing[0];
  }

  stop(): void {
    clearInterval(this.timer);
    for (const address of this.anchored.keys()) this.forget(address);
  }

  private keeperFor(address: string, wanted: Wanted, inherited: Wanted | undefined): SessionKeeper<Wanted> {
    const { anchorOf, updateFor } = this.kind;
    const node = this.nodes.get(anchorOf(wanted).node);
    const reporting = { reportTo: address, traceparent: traceparentOf(), node: node.address };
    return new SessionKeeper(wanted, { updateFor, node, reporting, log: this.log, inherited });
  }

  private forget(address: string): void {
    for (const { keeper } of this.anchored.get(address) ?? []) keeper.stop();
    this.anchored.delete(address);
  }

  /** A process that is away is told when it is back. If that is lost too, it will report the session. */
  private close(anchor: Anchor, version: number): void {
    const node = this.nodes.get(anchor.node);
    node.sync(SessionUpdate.create({ session: anchor.session, version, close: true })).catch((err: unknown) => {
      this.log.debug({ err, node: node.address }, "a media session was not closed");
      if (!node.incarnation) this.unclosed.set(anchor, version);
    });
  }

  private review(): void {
    const now = Date.now();
    const somewhereToGo = this.nodes.takingCalls().length > 0;
    for (const anchor of this.unclosed.keys()) if (!this.nodes.knows(anchor.node)) this.unclosed.delete(anchor);
    for (const [address, entries] of this.anchored) {
      for (const entry of entries) {
        if (entry.ownership.aborted) {
          this.forget(address);
        } else if (this.mustMove(entry, now) && somewhereToGo && !this.awaitsMove(entry, now)) {
          const move = signalEnvelope(`${this.kind.service}/anchors/`, address, {
            $case: "mediaLost",
            value: entry.anchor,
          });
          entry.moveAsked = { id: move.id, at: now };
          this.outbox.post(move);
        }
      }
    }
  }

  private awaitsMove({ moveAsked }: Anchored<Wanted>, now: number): boolean {
    return moveAsked !== undefined && (now - moveAsked.at < MOVE_RETRY || this.outbox.has(moveAsked.id));
  }

  /** Asking for the node also keeps it from being forgotten under the session's keeper. */
  private mustMove(entry: Anchored<Wanted>, now: number): boolean {
    const node = this.nodes.get(entry.anchor.node);
    if (entry.keeper.portsLost) return true;
    if (!node.incarnation) return now - node.downSince > RESTART_GRACE;
    entry.drainingSince = node.draining ? (entry.drainingSince ?? now) : undefined;
    if (entry.drainingSince === undefined) return false;
    return !this.kind.isBusy(entry.wanted) || now - entry.drainingSince > TALKER_GRACE;
  }
}
