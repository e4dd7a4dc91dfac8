import { type Leg as LegSpec, type Ports, type SessionUpdate, SyncResult } from "@mcptt/proto/media";
import { type Log, required, SettingError } from "@mcptt/runtime";
import { TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { canonicalAddress, isUnspecified } from "../ports/addresses.ts";
import { FLOOR_OFFSET, type PortPair, PortPool } from "../ports/port-pool.ts";
import { Relay, type RelayReport } from "../pre-established/relay.ts";
import type { MediaSettings } from "../settings.ts";
import { Leg } from "./leg.ts";
import { type Report, Session } from "./session.ts";

/** The sessions of this process. Each method finishes before it returns, so requests for one session cannot race. */
export class Sessions {
  readonly pool: PortPool;
  /** Once set, no new session is taken. */
  draining = false;
  readonly #settings: MediaSettings;
  readonly #host: string;
  readonly #report: Report & RelayReport;
  readonly #log: Log;
  readonly #sessions = new Map<string, Session | Relay>();
  /** Oldest first. */
  readonly #closed = new Map<string, { version: number; forgetAt: number }>();

  constructor(settings: MediaSettings, report: Report & RelayReport, log: Log) {
    this.#settings = settings;
    this.#host = settings.MCPTT_MEDIA_ADVERTISE ?? settings.MCPTT_MEDIA_BIND;
    if (isUnspecified(this.#host)) {
      throw new SettingError(`MCPTT_MEDIA_ADVERTISE: must be set when MCPTT_MEDIA_BIND is ${this.#host}`);
    }
    this.#report = report;
    this.#log = log;
    this.pool = new PortPool(settings.MCPTT_MEDIA_BIND, settings.MCPTT_MEDIA_PORTS);
  }

  get size(): number {
    return this.#sessions.size;
  }

  /** Throws, having reserved nothing, if the ports are not to be had. */
  reserve(id: string, legIds: readonly string[], now: number, relay = false): Ports[] {
    const session = this.#sessions.get(id) ?? this.#create(id, relay);
    const missing = [...new Set(legIds)].filter((legId) => !session.legs.has(legId));
    if (this.draining && !this.#sessions.has(id)) throw new Error("This media process is shutting down");
    const pairs = this.pool.take(missing.length, now);
    for (const [index, legId] of missing.entries()) this.#add(session, legId, required(pairs[index]), now);
    return legIds.map((legId) => {
      const leg = required(session.legs.get(legId));
      if (leg.expiresAt !== undefined) leg.expiresAt = now + TRANSACTION_TIMEOUT;
      return { host: this.#host, audio: leg.ports.audioPort, floor: leg.ports.audioPort + FLOOR_OFFSET };
    });
  }

  sync(update: SessionUpdate, now: number): SyncResult {
    const { session: id, version, baseVersion } = update;
    const known = this.#sessions.get(id);
    if (version <= (known?.version ?? this.#closed.get(id)?.version ?? -1)) return SyncResult.SYNC_RESULT_APPLIED;
    if (update.close) {
      if (known) this.#close(known, now);
      this.#closed.delete(id);
      this.#closed.set(id, { version, forgetAt: now + TRANSACTION_TIMEOUT });
      return SyncResult.SYNC_RESULT_APPLIED;
    }
    if (baseVersion !== 0 && baseVersion !== known?.version) return SyncResult.SYNC_RESULT_NEEDS_WHOLE;
    if (!known && this.draining) return SyncResult.SYNC_RESULT_PORTS_TAKEN;

    const session = known ?? this.#create(id, update.relay !== undefined);
    const specs = [...new Map(update.legs.map((spec) => [spec.id, spec])).values()];
    const claimed = this.#claim(session, specs);
    if (!claimed) return SyncResult.SYNC_RESULT_PORTS_TAKEN;
    this.#apply(session, { ...update, legs: specs }, claimed, now);
    return SyncResult.SYNC_RESULT_APPLIED;
  }

  /** Frees what has expired. To be called about once a second. */
  sweep(now: number): void {
    for (const session of this.#sessions.values()) {
      if (session instanceof Relay) session.remind(now);
      for (const leg of session.legs.values()) if ((leg.expiresAt ?? Infinity) <= now) this.#remove(session, leg, now);
      if (session.version === undefined && session.legs.size === 0) this.#close(session, now);
      else if (session instanceof Session) session.reportIfDeserted(now);
    }
    for (const [id, { forgetAt }] of this.#closed) {
      if (forgetAt > now) break;
      this.#closed.delete(id);
    }
    this.pool.closeUnused(now);
  }

  #create(id: string, relay: boolean): Session | Relay {
    return new (relay ? Relay : Session)(id, this.#settings, this.#report);
  }

  /** The ports of each leg that does not have them yet: all of them, or none. */
  #claim(session: Session | Relay, specs: LegSpec[]): Map<string, PortPair> | undefined {
    const claimed = new Map<string, PortPair>();
    try {
      for (const { id, ports } of specs) {
        if (!ports || canonicalAddress(ports.host) !== this.#host || ports.floor !== ports.audio + FLOOR_OFFSET) {
          throw new Error(`Leg ${id} names no ports of this process`);
        }
        if (session.legs.get(id)?.ports.audioPort !== ports.audio) claimed.set(id, this.pool.claim(ports.audio));
      }
      return claimed;
    } catch (error) {
      this.#log.warn({ session: session.id, cause: String(error) }, "cannot open a session on its ports");
      for (const pair of claimed.values()) this.pool.close(pair);
      return undefined;
    }
  }

  #apply(session: Session | Relay, update: SessionUpdate, claimed: Map<string, PortPair>, now: number): void {
    this.#sessions.set(session.id, session);
    session.version = update.version;
    if (update.settings) session.configure(update.settings);

    const legsOf = (ids: string[]): Leg[] => [...new Set(ids)].flatMap((id) => session.legs.get(id) ?? []);
    const removed = legsOf([...droppedBy(update, session), ...claimed.keys()]);
    const unjoined = legsOf(update.legs.filter(({ remote }) => !remote).map(({ id }) => id));
    session.part([...removed, ...unjoined], now);
    for (const leg of removed) this.#remove(session, leg, now);

    for (const [id, pair] of claimed) this.#add(session, id, pair, now);
    const named = update.legs.map((spec): [Leg, LegSpec] => [required(session.legs.get(spec.id)), spec]);
    for (const [leg] of named) leg.expiresAt = undefined;
    session.connect(named, now);
    if (session instanceof Session && claimed.size > 0) session.restored(now);
    if (session instanceof Relay && update.relay) session.want(update.relay);
  }

  #add(session: Session | Relay, id: string, pair: PortPair, now: number): void {
    const leg = new Leg(id, pair, session, this.#settings, now);
    session.legs.set(id, leg);
    if (session instanceof Relay) session.holdEarlyPackets(leg);
    this.#sessions.set(session.id, session);
  }

  #remove(session: Session | Relay, leg: Leg, now: number): void {
    session.legs.delete(leg.id);
    this.pool.release(leg.ports, now);
  }

  #close(session: Session | Relay, now: number): void {
    session.close();
    for (const leg of session.legs.values()) this.#remove(session, leg, now);
    this.#sessions.delete(session.id);
  }
}

/** A whole update leaves reservations alone: a later update, still on its way, may name them. */
function droppedBy({ baseVersion, legs, removedLegs }: SessionUpdate, session: Session | Relay): string[] {
  const kept = new Set(legs.map(({ id }) => id));
  const named = (): string[] =>
    [...session.legs.values()].filter((leg) => leg.expiresAt === undefined).map(({ id }) => id);
  return (baseVersion === 0 ? named() : removedLegs).filter((id) => !kept.has(id));
}
