import { isDeepStrictEqual } from "node:util";
import { DocumentUnavailable, type Log } from "@mcptt/runtime";
import type { BodyPart } from "@mcptt/sip";
import type { SipPort } from "./sip-port.ts";
import { Subscription, type Target } from "./subscription.ts";
import { fetchNotified } from "./xcap.ts";

/** How long the first askers wait. The subscription goes on after it. */
const FIRST_ANSWER = 5000;
/** How long a refusal answers for later askers too. */
const REFUSAL_MEMORY = 2000;
const FIRST_RETRY = 1000;
const LONGEST_RETRY = 30_000;

export interface Following<Document> extends Target {
  id: string;
  type: string;
  read(part: BodyPart): Document;
  port: Pick<SipPort, "users" | "send">;
  log: Log;
  onChange(): void;
  onClosed(): void;
}

const mayPass = ({ status }: DocumentUnavailable): boolean => status === 408 || status === 480 || status >= 500;

/** One document of an outside server, kept current through a subscription, and kept through an outage. */
export class FollowedDocument<Document extends { id: string }> {
  private held: { document: Document; etag: string | undefined } | undefined;
  /** Why nothing is held. */
  private failure: DocumentUnavailable | undefined;
  private wasHeld = false;
  private subscription: Subscription | undefined;
  private subscribedAt = 0;
  private fetching = false;
  /** Of the last NOTIFY that has not been acted on. */
  private news: BodyPart[] | undefined;
  private retryDelay = FIRST_RETRY;
  private readonly timers: Partial<Record<"first" | "retry" | "outage" | "close", NodeJS.Timeout>> = {};
  private answer = (): void => {};
  private readonly answered = new Promise<void>((resolve) => {
    this.answer = resolve;
  });

  constructor(private readonly following: Following<Document>) {
    this.timers.first = setTimeout(() => {
      this.failure = new DocumentUnavailable(504, `no document within ${FIRST_ANSWER} ms`);
      following.log.warn({ id: following.id, cause: this.failure.message }, "an outside server is slow or silent");
      this.answer();
    }, FIRST_ANSWER);
    void this.answered.then(() => clearTimeout(this.timers.first));
    this.subscribe();
  }

  /** Whether anybody has been given the document, and may still rest on it. */
  get isUsed(): boolean {
    return this.wasHeld;
  }

  /** Throws `DocumentUnavailable`, with 404 when there is no such document. */
  async get(): Promise<Document> {
    await this.answered;
    if (this.held) return this.held.document;
    if (this.timers.retry && Date.now() - this.subscribedAt > REFUSAL_MEMORY) this.subscribe();
    throw this.failure ?? new DocumentUnavailable(503, "the document is no longer followed");
  }

  close(): void {
    this.unsubscribe();
    for (const timer of Object.values(this.timers)) clearTimeout(timer);
    this.timers.retry = undefined;
    this.answer();
    this.following.onClosed();
  }

  private subscribe(): void {
    clearTimeout(this.timers.retry);
    this.timers.retry = undefined;
    this.subscribedAt = Date.now();
    this.subscription = new Subscription(this.following.port, this.following, {
      notified: (parts) => {
        this.news = parts;
        if (!this.fetching) void this.fetch();
      },
      ended: (failure) => this.fail(failure),
    });
  }

  private unsubscribe(): void {
    this.subscription?.close();
    this.subscription = undefined;
    this.news = undefined;
  }

  /** One fetch at a time, so that an older version never replaces a newer one. */
  private async fetch(): Promise<void> {
    const { id, type, read, log } = this.following;
    this.fetching = true;
    while (this.news) {
      const { news: parts, subscription } = this;
      this.news = undefined;
      try {
        const version = await fetchNotified(this.following, { type, parts, held: this.held?.etag }, ({ message }) =>
          log.warn({ id, cause: message }, "passed over the body of a NOTIFY"),
        );
        const current = version ? { document: read(version.part), etag: version.etag } : this.held;
        if (current && current.document.id !== id) throw new Error(`the document is that of ${current.document.id}`);
        if (subscription !== this.subscription) continue;
        if (current) this.hold(current);
        // The outage timer dropped it while the server was saying that it is current.
        else this.news ??= [];
      } catch (error) {
        const failure = error instanceof DocumentUnavailable ? error : undefined;
        if (subscription === this.subscription) {
          this.fail(failure ?? new DocumentUnavailable(502, (error as Error).message));
        }
      }
    }
    this.fetching = false;
  }

  private hold(current: { document: Document; etag: string | undefined }): void {
    const changed = !isDeepStrictEqual(this.held?.document, current.document);
    this.held = current;
    this.wasHeld = true;
    this.retryDelay = FIRST_RETRY;
    clearTimeout(this.timers.outage);
    this.timers.outage = undefined;
    this.answer();
    if (changed) this.following.onChange();
  }

  private fail(failure: DocumentUnavailable): void {
    const { id, server, log } = this.following;
    const isGone = failure.status === 404;
    const hadFailed = this.failure !== undefined;
    this.unsubscribe();
    this.failure = failure;
    this.answer();
    if (!isGone && !this.timers.outage) log.warn({ id, cause: failure.message }, "an outside document cannot be had");
    if (isGone || !(this.wasHeld || mayPass(failure))) {
      if (isGone && (this.wasHeld || hadFailed)) this.drop();
      this.timers.close = setTimeout(() => this.close(), REFUSAL_MEMORY);
      return;
    }
    this.timers.outage ??= setTimeout(() => (this.wasHeld ? this.drop() : this.close()), server.outageSeconds * 1000);
    // Spread out, since every document of a server fails at once.
    this.timers.retry = setTimeout(() => this.subscribe(), this.retryDelay * (0.5 + Math.random() / 2));
    this.retryDelay = Math.min(2 * this.retryDelay, LONGEST_RETRY);
  }

  private drop(): void {
    this.held = undefined;
    this.following.onChange();
  }
}
