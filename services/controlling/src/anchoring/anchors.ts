import type { Anchor } from "@mcptt/proto/controlling_events";
import { SessionUpdate } from "@mcptt/proto/media";
import { type Committed, type Log, type Outbox, signalEnvelope, streamAddress, traceparentOf } from "@mcptt/runtime";
import type { Call } from "../call.ts";
import type { CallStream } from "../stream.ts";
import type { MediaNodes } from "./nodes.ts";
import { SessionKeeper } from "./session-keeper.ts";

const REVIEW_INTERVAL = 100;
/** Time for a dead process to come back on the same ports, which no radio would notice. */
const RESTART_GRACE = 1500;
/** How long a draining process may keep a call because somebody is talking. */
const TALKER_GRACE = 10_000;
const MOVE_RETRY = 500;

interface Anchored {
  call: Call;
  /** Absent when the call's node is no longer one of ours. */
  keeper: SessionKeeper | undefined;
  ownership: AbortSignal;
  drainingSince?: number;
  moveAsked?: { id: string; at: number };
}

/** Makes the media processes follow the calls that this replica owns, and has a call moved when its process is lost. */
export class Anchors {
  /** By stream address. */
  private readonly anchored = new Map<string, Anchored>();
  private readonly timer = setInterval(() => this.review(), REVIEW_INTERVAL);

  constructor(
    private readonly nodes: MediaNodes,
    private readonly outbox: Outbox,
    private readonly log: Log,
  ) {
    nodes.onChange((node) => {
      log.info({ node: node.address, up: node.incarnation !== "", draining: node.draining }, "a media process changed");
      if (!node.incarnation) return;
      for (const { call, keeper, ownership } of this.anchored.values()) {
        if (call.anchor.node === node.address && !ownership.aborted) void keeper?.sync();
      }
    });
  }

  get size(): number {
    return this.anchored.size;
  }

  afterCommit(
    kind: string,
    { id, state: { call, priority }, version, input, ownership }: Committed<CallStream>,
  ): Promise<void> | undefined {
    const address = streamAddress("controlling", kind, id);
    let entry = this.anchored.get(address);
    const previous = entry?.call;
    if (entry && (entry.ownership.aborted || previous?.anchor.session !== call?.anchor.session)) {
      this.forget(address, entry);
      if (entry.call.anchor.session !== call?.anchor.session) this.close(entry.call.anchor, version);
      entry = undefined;
    }
    // A session whose closing was lost in a crash keeps reporting that it is inactive.
    const report = input?.kind === "signal" && input.signal.$case === "floorReport" ? input.signal.value : undefined;
    if (report && report.session !== call?.anchor.session && report.session !== previous?.anchor.session)
      this.close(report, version);
    if (!call) return undefined;

    if (!entry) {
      const node = this.nodes.get(call.anchor.node);
      const reporting = { reportTo: address, traceparent: traceparentOf() };
      // An owner that died between its commit and its sync left an implicit floor request unmade.
      const inherited = (input ? previous?.session === call.session : call.floorUsed) ? call : undefined;
      entry = {
        call,
        ownership,
        keeper: node && new SessionKeeper({ call, version }, { node, reporting, log: this.log, inherited }),
      };
      this.anchored.set(address, entry);
    }
    entry.call = call;
    if (entry.keeper) entry.keeper.wanted = { call, priority, version };
    return entry.keeper?.sync();
  }

  stop(): void {
    clearInterval(this.timer);
    for (const [address, entry] of this.anchored) this.forget(address, entry);
  }

  private forget(address: string, { keeper }: Anchored): void {
    keeper?.stop();
    this.anchored.delete(address);
  }

  /** One attempt: a process that cannot be reached has lost the session, or will report it. */
  private close({ node, session }: Anchor, version: number): void {
    this.nodes
      .get(node)
      ?.sync(SessionUpdate.create({ session, version, close: true }))
      .catch((err: unknown) => this.log.debug({ err, node }, "a media session was not closed"));
  }

  private review(): void {
    const now = Date.now();
    const somewhereToGo = this.nodes.takingCalls().length > 0;
    for (const [address, entry] of this.anchored) {
      if (entry.ownership.aborted) {
        this.forget(address, entry);
      } else if (somewhereToGo && this.mustMove(entry, now) && !this.awaitsMove(entry, now)) {
        const move = signalEnvelope("controlling/anchors/", address, { $case: "mediaLost", value: entry.call.anchor });
        entry.moveAsked = { id: move.id, at: now };
        this.outbox.post(move);
      }
    }
  }

  private awaitsMove({ moveAsked }: Anchored, now: number): boolean {
    return moveAsked !== undefined && (now - moveAsked.at < MOVE_RETRY || this.outbox.has(moveAsked.id));
  }

  private mustMove(entry: Anchored, now: number): boolean {
    const node = this.nodes.get(entry.call.anchor.node);
    if (!node || entry.keeper?.portsLost) return true;
    if (!node.incarnation) return now - node.downSince > RESTART_GRACE;
    entry.drainingSince = node.draining ? (entry.drainingSince ?? now) : undefined;
    return entry.drainingSince !== undefined && (!entry.call.talker || now - entry.drainingSince > TALKER_GRACE);
  }
}
