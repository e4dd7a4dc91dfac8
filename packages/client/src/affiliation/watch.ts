import { EventEmitter } from "node:events";
import { ICSI, mediaTypes } from "@mcptt/mcptt";
import { type BodyPart, header, parseParameterised, type SipMessage, TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { deferred } from "../deferred.ts";
import { Subscription } from "../sip/subscription.ts";
import type { UserAgent } from "../sip/user-agent.ts";

export interface WatchEvents<State> {
  change: [state: State];
}

/** A subscription to something of the fleet's. */
export class Watch<State> extends EventEmitter<WatchEvents<State>> {
  /** What the last NOTIFY said. */
  state!: State;
  /** Resolves with the server's reason (`rejected`, `noresource`), `timeout` after `stop`, or `closed`. */
  readonly ended: Promise<string>;
  readonly #subscription: Subscription;
  readonly #first = deferred<void>();

  /** Resolves once the first state is known. `read` gives `undefined` for a NOTIFY with no body. */
  static async start<State>(
    agent: UserAgent,
    target: string,
    parts: BodyPart[],
    read: (notify: SipMessage) => State | undefined,
  ): Promise<Watch<State>> {
    const watch = new Watch(agent, target, parts, read);
    const limit = setTimeout(
      () => watch.#first.reject(new Error("The server sent no NOTIFY in time")),
      TRANSACTION_TIMEOUT,
    );
    try {
      await Promise.all([watch.#subscription.subscribe(), watch.#first.promise]);
      return watch;
    } catch (error) {
      watch.#subscription.end();
      throw error;
    } finally {
      clearTimeout(limit);
    }
  }

  private constructor(
    agent: UserAgent,
    target: string,
    parts: BodyPart[],
    read: (notify: SipMessage) => State | undefined,
  ) {
    super();
    const ended = deferred<string>();
    this.ended = ended.promise;
    const end = (reason: string): void => {
      agent.closed.removeEventListener("abort", close);
      this.#subscription.end();
      this.#first.reject(new Error(`The subscription ended at once: ${reason}`));
      ended.resolve(reason);
    };
    const close = (): void => end("closed");
    agent.closed.addEventListener("abort", close);
    const headers = {
      event: "presence",
      accept: mediaTypes.presence,
      "accept-encoding": "gzip",
      "p-preferred-service": ICSI,
    };
    this.#subscription = new Subscription(agent, target, { headers, parts }, (notify) => {
      const state = read(notify);
      if (state !== undefined) {
        const isNews = JSON.stringify(state) !== JSON.stringify(this.state);
        this.state = state;
        this.#first.resolve();
        if (isNews) this.emit("change", state);
      }
      const { params } = parseParameterised(header(notify, "subscription-state") ?? "");
      if (this.#subscription.ended) end(params.get("reason") ?? "timeout");
    });
  }

  stop(): Promise<void> {
    return this.#subscription.unsubscribe();
  }
}
