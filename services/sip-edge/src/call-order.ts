/** Work that waits for a look-up must not be overtaken by later messages of its call. */
export class CallOrder {
  private readonly last = new Map<string, Promise<void>>();
  /** Tasks that are waiting or running. */
  size = 0;

  constructor(private readonly onError: (error: unknown) => void) {}

  run(callId: string, task: () => Promise<void>): void {
    this.size++;
    const done = (this.last.get(callId) ?? Promise.resolve())
      .then(task)
      .catch(this.onError)
      .then(() => {
        this.size--;
        if (this.last.get(callId) === done) this.last.delete(callId);
      });
    this.last.set(callId, done);
  }
}
