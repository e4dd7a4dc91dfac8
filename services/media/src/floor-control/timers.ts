interface Timer<Owner, Name> {
  readonly owner: Owner;
  readonly name: Name;
  deadline: number;
  /** The timer's counter (TS 24.380 11.2): 1 when it is started, and one more with each repeat. */
  count: number;
}

/** Running timers as plain deadlines. Nothing here reads a clock, and restarting a timer allocates nothing. */
export class Timers<Owner, Name> {
  readonly #running = new Map<Owner, Map<Name, Timer<Owner, Name>>>();
  /** No timer expires before this. Stopping or restarting one may leave it early. */
  wakeAt = Infinity;

  start(owner: Owner, name: Name, deadline: number, count = 1): void {
    const timer = this.get(owner, name);
    if (timer) {
      timer.deadline = deadline;
      timer.count = count;
    } else {
      const owned = this.#running.get(owner) ?? new Map<Name, Timer<Owner, Name>>();
      this.#running.set(owner, owned.set(name, { owner, name, deadline, count }));
    }
    if (deadline < this.wakeAt) this.wakeAt = deadline;
  }

  get(owner: Owner, name: Name): Timer<Owner, Name> | undefined {
    return this.#running.get(owner)?.get(name);
  }

  stop(owner: Owner, name: Name): void {
    const owned = this.#running.get(owner);
    if (owned?.delete(name) && owned.size === 0) this.#running.delete(owner);
  }

  stopAll(owner: Owner): void {
    this.#running.delete(owner);
  }

  /** Stops and hands over each timer that is due, earliest first, unless an earlier one's action has changed it. */
  expire(now: number, act: (timer: Timer<Owner, Name>) => void): void {
    const due = this.#all().filter(({ deadline }) => deadline <= now);
    for (const timer of due.sort((a, b) => a.deadline - b.deadline)) {
      if (this.get(timer.owner, timer.name) !== timer || timer.deadline > now) continue;
      this.stop(timer.owner, timer.name);
      act(timer);
    }
    this.wakeAt = this.#all().reduce((earliest, { deadline }) => Math.min(earliest, deadline), Infinity);
  }

  #all(): Timer<Owner, Name>[] {
    return [...this.#running.values()].flatMap((owned) => [...owned.values()]);
  }
}
