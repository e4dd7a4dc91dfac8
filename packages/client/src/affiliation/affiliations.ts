import { randomUUID } from "node:crypto";
import {
  type AffiliationStatus,
  ALIAS_STATUS_REQUEST,
  affiliationForm,
  aliasForm,
  filterPart,
  ICSI,
  infoPart,
  mediaTypes,
  type PresenceForm,
  presencePart,
  readPresence,
} from "@mcptt/mcptt";
import { isSuccess, MAX_EXPIRES, type SipMessage, TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { type Deferred, deferred } from "../deferred.ts";
import { AffiliationError, AliasError, RefusedError } from "../errors.ts";
import type { Identity } from "../identity.ts";
import { Publication } from "../sip/publication.ts";
import { Subscription } from "../sip/subscription.ts";
import type { UserAgent } from "../sip/user-agent.ts";

/** The server may itself wait out a whole transaction with the group's owner. */
const NOTIFY_TIMEOUT_MS = TRANSACTION_TIMEOUT + 8000;

/** Functional aliases are activated as groups are affiliated to. */
export interface Kind {
  name: string;
  form: PresenceForm;
  requestType?: string;
  refusal(missing: string[], takeOverPossible: boolean): Error;
}

export const GROUPS: Kind = {
  name: "affiliations",
  form: affiliationForm,
  refusal: (missing) => new AffiliationError(missing),
};
export const ALIASES: Kind = {
  name: "functional aliases",
  form: aliasForm,
  requestType: ALIAS_STATUS_REQUEST,
  refusal: (missing, takeOverPossible) => new AliasError(missing, takeOverPossible),
};

/** The client's side of affiliation (TS 24.379 9.2.1.2, 9.2.1.3) and of aliases (9A.2.1). Changes run one at a time. */
export class Affiliations {
  /** What the last NOTIFY said of this client; undefined before the first. */
  private statuses: Map<string, AffiliationStatus> | undefined;
  /** What the user has asked for, to ask again of a server that has forgotten us. */
  private readonly wanted = new Set<string>();
  /** The p-id of our last PUBLISH, until a NOTIFY echoes it. */
  private unechoed: string | undefined;
  private readonly publication: Publication;
  private subscription: Subscription | undefined;
  private notified: Deferred<void> | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly agent: UserAgent,
    private readonly identity: Identity,
    private readonly kind: Kind,
    private readonly onChange: (groups: string[]) => void,
  ) {
    this.publication = new Publication(agent, identity.participating, "presence");
  }

  get groups(): string[] {
    return this.having("affiliated");
  }

  /** Subscribes now, to learn what the server affiliates us to by itself. If that fails, the next change tries again. */
  follow(): void {
    this.inTurn(async () => {}).catch(() => {});
  }

  affiliate(groups: string[], takeOver = false): Promise<void> {
    const missing = (): string[] => groups.filter((group) => this.statuses?.get(group) !== "affiliated");
    return this.inTurn(async () => {
      if (missing().length > 0) await this.publish([...this.having("affiliating", "affiliated"), ...groups], takeOver);
      // A NOTIFY from before our PUBLISH lacks the groups too, so absence is a refusal only once the p-id is echoed.
      const refused = (group: string): boolean => !this.unechoed && this.statuses?.get(group) !== "affiliating";
      await this.until(() => missing().every(refused));
      for (const group of groups) if (this.statuses?.get(group) === "affiliated") this.wanted.add(group);
      const isOffered = (group: string): boolean => this.statuses?.get(group) === "take-over-possible";
      if (missing().length > 0) throw this.kind.refusal(missing(), missing().every(isOffered));
    });
  }

  deaffiliate(groups: string[]): Promise<void> {
    const gone = (): boolean =>
      groups.every((group) => (this.statuses?.get(group) ?? "take-over-possible") === "take-over-possible");
    return this.inTurn(async () => {
      if (!gone())
        await this.publish(this.having("affiliating", "affiliated").filter((group) => !groups.includes(group)));
      for (const group of groups) this.wanted.delete(group);
      await this.until(gone);
    });
  }

  /** After a new service authorisation. */
  async restore(): Promise<void> {
    this.subscription?.end();
    this.notified?.resolve();
    this.publication.forget();
    if (this.wanted.size > 0) await this.affiliate([...this.wanted]);
    else if (this.subscription) this.follow();
  }

  async unsubscribe(): Promise<void> {
    await this.subscription?.unsubscribe();
  }

  close(): void {
    this.subscription?.end();
    this.notified?.reject(this.agent.closed.reason);
  }

  private having(...statuses: AffiliationStatus[]): string[] {
    return [...(this.statuses ?? [])].filter(([, status]) => statuses.includes(status)).map(([group]) => group);
  }

  private inTurn(change: () => Promise<void>): Promise<void> {
    const result = this.queue.then(() => this.subscribe()).then(change);
    this.queue = result.catch(() => {});
    return result;
  }

  /** Each PUBLISH replaces the whole set, so we must first know what it is. */
  private async subscribe(): Promise<void> {
    if (!this.subscription || this.subscription.ended) {
      const { mcpttId, clientId, participating } = this.identity;
      const headers = { event: "presence", accept: mediaTypes.presence, "p-preferred-service": ICSI };
      const parts = [
        infoPart({ requestUri: mcpttId, requestType: this.kind.requestType }),
        filterPart({ tupleId: clientId }),
      ];
      this.statuses = undefined;
      this.subscription = new Subscription(this.agent, participating, { headers, parts }, (notify) =>
        this.read(notify),
      );
      await this.subscription.subscribe();
    }
    await this.until(() => this.statuses !== undefined);
  }

  private async publish(groups: string[], takeOver = false): Promise<void> {
    const { mcpttId, clientId } = this.identity;
    const pId = randomUUID();
    const affiliations = [...new Set(groups)].map((group) => ({ group }));
    const presence = presencePart(
      { entity: mcpttId, pId, tuples: [{ id: clientId, affiliations, takeOver }] },
      this.kind.form,
    );
    const send = (): Promise<SipMessage> =>
      this.publication.publish(
        [infoPart({ requestUri: mcpttId, clientId }), presence],
        groups.length > 0 ? MAX_EXPIRES : 0,
      );
    this.unechoed = pId;
    let response = await send();
    if (response.status === 412) response = await send();
    if (!isSuccess(response)) throw new RefusedError(`Changing ${this.kind.name}`, response);
  }

  private read(notify: SipMessage): void {
    const presence = readPresence(notify, this.kind.form);
    if (presence) {
      const before = this.groups;
      const own = presence.tuples.find(({ id }) => id === this.identity.clientId)?.affiliations ?? [];
      this.statuses = new Map(own.flatMap(({ group, status = "affiliated" }) => (group ? [[group, status]] : [])));
      if (presence.pId === this.unechoed) this.unechoed = undefined;
      // What the server takes away from a client that it still knows is not asked for again.
      const isLost = (group: string): boolean =>
        !this.subscription?.ended && this.statuses?.get(group) !== "affiliated";
      for (const group of before.filter(isLost)) this.wanted.delete(group);
      if (this.groups.join() !== before.join()) this.onChange(this.groups);
    }
    this.notified?.resolve();
  }

  private async until(condition: () => boolean): Promise<void> {
    const timeout = setTimeout(() => {
      // The subscription may be gone without our knowing, so the next change makes a new one.
      this.subscription?.end();
      this.notified?.reject(new Error(`The server did not notify the ${this.kind.name} in time`));
    }, NOTIFY_TIMEOUT_MS);
    try {
      while (!condition()) {
        this.agent.closed.throwIfAborted();
        if (this.subscription?.ended) throw new Error(`The server ended the subscription to ${this.kind.name}`);
        this.notified = deferred();
        await this.notified.promise;
      }
    } finally {
      clearTimeout(timeout);
    }
  }
}
