import type { Offered } from "../call/invitation.ts";
import type { Attempt, Attempted } from "../call/set-up.ts";
import type { Context } from "../context.ts";
import type { Incoming } from "../sip/user-agent.ts";
import { PreEstablishedSession } from "./session.ts";

const RETRY_MS = { first: 250, longest: 30_000 };

/** Keeps one pre-established session standing, from `start` to `stop`. Between sessions, calls go on demand. */
export class SessionKeeper {
  #session: PreEstablishedSession | undefined;
  #opening: Promise<void> | undefined;
  #wanted = false;
  #retry: NodeJS.Timeout | undefined;
  #pause = 0;

  constructor(
    private readonly context: Pick<Context, "agent" | "identity" | "keys">,
    private readonly owner: { onInvite(offered: Offered): void; onError(error: unknown): void },
  ) {}

  get standing(): boolean {
    return this.#session !== undefined;
  }

  async start(): Promise<void> {
    await this.#open();
    this.#wanted = true;
  }

  async stop(): Promise<void> {
    this.#wanted = false;
    clearTimeout(this.#retry);
    await this.#opening?.catch(() => {});
    await this.#session?.dialog.hangUp();
  }

  async call(attempt: Attempt): Promise<Attempted | undefined> {
    return this.#session?.call(attempt);
  }

  /** An INVITE that replaces the session is answered on its ports. One that names no session of ours is a call all the same. */
  offered(incoming: Incoming): Offered {
    const session = this.#session;
    if (!session?.dialog.isReplacedBy(incoming.request)) return incoming;
    return Object.assign(incoming, { media: () => (session === this.#session ? session.handOver() : undefined) });
  }

  #open(): Promise<void> {
    const open = async (): Promise<void> => {
      const openedAt = Date.now();
      const onEnd = (replaced: boolean): void => {
        this.#session = undefined;
        // A server that ends each session at once is not asked again at once.
        if (replaced || Date.now() - openedAt > RETRY_MS.longest) this.#pause = 0;
        this.#openLater();
      };
      this.#session ??= await PreEstablishedSession.open(this.context, { ...this.owner, onEnd });
    };
    this.#opening ??= open().finally(() => {
      this.#opening = undefined;
    });
    return this.#opening;
  }

  #openLater(): void {
    const { closed } = this.context.agent;
    if (!this.#wanted || closed.aborted) return;
    const again = (error: unknown): void => {
      this.owner.onError(error);
      this.#openLater();
    };
    this.#retry = setTimeout(
      () => closed.aborted || this.#open().catch(again),
      this.#pause * (0.5 + Math.random()),
    ).unref();
    this.#pause = Math.min(Math.max(2 * this.#pause, RETRY_MS.first), RETRY_MS.longest);
  }
}
