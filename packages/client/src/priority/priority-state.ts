import type { EventEmitter } from "node:events";
import { type Location, type McpttInfo, readInfo, readLocation, readWarnings, warnings } from "@mcptt/mcptt";
import { ifReadable, isSuccess, type SipMessage } from "@mcptt/sip";
import type { Priority } from "./indicators.ts";

export interface PriorityNews {
  group: string;
  /** Undefined when the group is back to normal. */
  priority: Priority | undefined;
  /** Who declared or cancelled it, where the server says. */
  user?: string;
  location?: Location;
}

export interface Alert {
  group: string;
  /** Who needs help. */
  user: string | undefined;
  location?: Location;
  organisation?: string;
}

export interface PriorityEvents {
  /** A group's state has changed, or one more user has declared it. */
  priority: [news: PriorityNews];
  alert: [alert: Alert];
  alertCancelled: [alert: Alert & { by: string | undefined }];
}

/** A body that cannot be read must not hide the rest of a call for help. */
export const infoIn = (message: SipMessage): McpttInfo => ifReadable(() => readInfo(message)) ?? {};

/** The emergency states of TS 24.379 annex G: the user's own, and each group's as far as the radio has been told. */
export class PriorityState {
  private readonly groups = new Map<string, PriorityNews>();
  /** The groups in which this user has declared an emergency, and those in which its alert stands. */
  private readonly own = { emergency: new Set<string>(), alert: new Set<string>() };

  constructor(
    private readonly user: string,
    private readonly events: Pick<EventEmitter<PriorityEvents>, "emit">,
  ) {}

  /** The MCPTT emergency state. */
  get inEmergency(): boolean {
    return this.own.emergency.size + this.own.alert.size > 0;
  }

  of(group: string): Priority | undefined {
    return this.groups.get(group)?.priority;
  }

  /** The user's own state follows the user's wish, whether or not the server can be reached. */
  asking(group: string, { emergency, alert, originatedBy = this.user }: McpttInfo): void {
    if (emergency !== undefined) this.setOwn("emergency", group, emergency);
    if (originatedBy === this.user && alert !== undefined && (alert || !emergency)) this.setOwn("alert", group, alert);
  }

  /** 6.2.8.1.4 and 6.2.8.1.5: the final response to what was `asked`. */
  answered(group: string, asked: McpttInfo, response: SipMessage): void {
    const said = infoIn(response);
    if (isSuccess(response)) {
      // After 149 the INFO says what became of an imminent peril.
      const pending = readWarnings(response).some(({ code }) => code === warnings.infoPending.code);
      this.take(group, { ...asked, ...(pending && { imminentPeril: undefined }), ...said }, this.userOf(asked));
    } else if (response.status === 403 || response.status === 404) {
      if (asked.emergency) this.setOwn("emergency", group, false);
      if (asked.alert) this.setOwn("alert", group, false);
      // Here false only means "not by you", but true says that the state goes on.
      this.take(group, { emergency: said.emergency || undefined, imminentPeril: said.imminentPeril || undefined });
    }
  }

  /** An INVITE, re-INVITE or MESSAGE from the server, or the INFO of 6.2.8.1.13. */
  told(group: string, request: SipMessage): void {
    const info = infoIn(request);
    const { callingUserId: user, alert, emergency, organisation } = info;
    const location = ifReadable(() => readLocation(request));
    const isInvitation = request.method === "INVITE" && !request.toTag;
    this.take(group, isInvitation ? { emergency: false, imminentPeril: false, ...info } : info, user, location);
    if (request.method === "INFO") {
      if (alert !== undefined) this.setOwn("alert", group, alert);
    } else if (alert) {
      this.events.emit("alert", { group, user, location, organisation });
    } else if (
      alert === false &&
      !emergency &&
      !isInvitation &&
      (request.method === "MESSAGE" || emergency === false)
    ) {
      const whose = info.originatedBy ?? user;
      if (whose === this.user) this.setOwn("alert", group, false);
      this.events.emit("alertCancelled", { group, user: whose, by: user });
    }
  }

  /** The server no longer holds the state that we last heard of. */
  lapsed(group: string): void {
    this.take(group, { emergency: false, imminentPeril: false });
  }

  private userOf({ emergency, imminentPeril }: McpttInfo): string | undefined {
    return (emergency ?? imminentPeril) === undefined ? undefined : this.user;
  }

  private setOwn(what: "emergency" | "alert", group: string, stands: boolean): void {
    if (stands) this.own[what].add(group);
    else this.own[what].delete(group);
  }

  private take(group: string, { emergency, imminentPeril }: McpttInfo, user?: string, location?: Location): void {
    const before = this.groups.get(group);
    const raised = emergency ? "emergency" : imminentPeril ? "imminent-peril" : undefined;
    const cancelled = before && (before.priority === "emergency" ? emergency : imminentPeril) === false;
    const isNews = raised ? raised !== before?.priority || (user !== undefined && user !== before.user) : cancelled;
    if (!isNews) return;
    const news = { group, priority: raised, user, location } as const;
    if (raised) this.groups.set(group, news);
    else this.groups.delete(group);
    if (before?.priority === "emergency" && raised !== "emergency") this.setOwn("emergency", group, false);
    this.events.emit("priority", news);
  }
}
