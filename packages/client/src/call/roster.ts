import { ACCEPT_CONTACT, ICSI, infoPart, mediaTypes, readConference } from "@mcptt/mcptt";
import type { SipMessage } from "@mcptt/sip";
import { deferred } from "../deferred.ts";
import { Subscription } from "../sip/subscription.ts";
import type { UserAgent } from "../sip/user-agent.ts";

/** RFC 6665 4.1.2.4, timer N. It also bounds the wait for the NOTIFY that ends the subscription. */
const NOTIFY_MS = 32_000;

/** TS 24.379 10.1.3.2: who is in a call, by the conference event package (RFC 4575). */
export class Roster {
  readonly users = new Set<string>();
  private version = -1;
  private readonly first = deferred();
  private readonly subscription: Subscription;

  constructor(
    agent: UserAgent,
    session: string,
    group: string | undefined,
    private readonly onChange: (users: string[]) => void,
  ) {
    const headers = {
      event: "conference",
      accept: mediaTypes.conference,
      "accept-contact": ACCEPT_CONTACT,
      "p-preferred-service": ICSI,
    };
    const content = { headers, parts: [infoPart({ requestUri: group })] };
    this.subscription = new Subscription(agent, session, content, (notify) => this.take(notify));
  }

  /** Resolves with the first list. */
  async start(): Promise<void> {
    await this.subscription.subscribe();
    const timer = setTimeout(() => this.first.reject(new Error("The server sent no participants")), NOTIFY_MS).unref();
    await this.first.promise.finally(() => clearTimeout(timer));
  }

  /** The server ends the subscription of one who leaves the call, and its last NOTIFY still needs an answer. */
  stop(): void {
    this.version = Number.POSITIVE_INFINITY;
    this.first.reject(new Error("The call has ended"));
    setTimeout(() => this.subscription.end(), NOTIFY_MS).unref();
  }

  /** RFC 4575 4.6. */
  private take(notify: SipMessage): void {
    const conference = readConference(notify);
    if (!conference || conference.version <= this.version) return;
    if (conference.partial && conference.version !== this.version + 1) {
      // One was missed, and a refresh brings the whole list.
      this.subscription.subscribe().catch(() => {});
      return;
    }
    this.version = conference.version;
    if (!conference.partial) this.users.clear();
    for (const user of conference.users) this.users.add(user);
    for (const user of conference.gone) this.users.delete(user);
    this.first.resolve();
    this.onChange([...this.users]);
  }
}
