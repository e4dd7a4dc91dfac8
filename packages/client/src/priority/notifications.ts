import { ACCEPT_CONTACT, ICSI, infoPart, type Location, type McpttInfo, mediaTypes, readInfo } from "@mcptt/mcptt";
import { isSuccess, SipError } from "@mcptt/sip";
import type { Context } from "../context.ts";
import { type Deferred, deferred } from "../deferred.ts";
import { RefusedError } from "../errors.ts";
import { Conversation } from "../sip/conversation.ts";
import type { Incoming } from "../sip/user-agent.ts";
import { cancelling, locationParts, type Priority, resourcePriority } from "./indicators.ts";

const RECEIPT_MS = 5000;

export interface AlertResult {
  /** Whether the controlling function's receipt (TS 24.379 6.3.3.1.20) followed its 200. */
  receipt: boolean;
}

/** TS 24.379 12.1.1: the MESSAGEs about alerts and a group's state, both ways. */
export class Notifications {
  private readonly awaited = new Set<{ group: string; alert: boolean; receipt: Deferred<boolean> }>();

  constructor(private readonly context: Context) {}

  /** 12.1.1.1. */
  alert(group: string, location: Location | undefined): Promise<AlertResult> {
    return this.withReceipt(group, true, () => this.send("The alert", group, { alert: true }, location));
  }

  /** 12.1.1.2. */
  cancelAlert(group: string, originatedBy: string | undefined): Promise<AlertResult> {
    return this.withReceipt(group, false, () =>
      this.send("Cancelling the alert", group, { alert: false, originatedBy }),
    );
  }

  /** 12.1.1.5. */
  cancelPriority(group: string, priority: Priority): Promise<void> {
    return this.send(`Cancelling the ${priority}`, group, cancelling(priority));
  }

  /** 12.1.1.3. */
  receive({ request, respond }: Incoming): void {
    const info = readInfo(request);
    if (!info) throw new SipError(415, `MESSAGE has no ${mediaTypes.info} body`, { accept: mediaTypes.info });
    const group = info.callingGroupId;
    if (!group && !info.alertReceived) throw new SipError(400, "MESSAGE names no group");
    respond(200);
    if (group && !info.alertReceived) {
      this.context.priorities.told(group, request);
      return;
    }
    for (const one of this.awaited) {
      if (one.group === (group ?? one.group) && one.alert === (info.alert ?? one.alert)) one.receipt.resolve(true);
    }
  }

  private async withReceipt(group: string, alert: boolean, send: () => Promise<void>): Promise<AlertResult> {
    // The receipt may overtake the 200.
    const entry = { group, alert, receipt: deferred<boolean>() };
    this.awaited.add(entry);
    let timer: NodeJS.Timeout | undefined;
    try {
      await send();
      timer = setTimeout(() => entry.receipt.resolve(false), RECEIPT_MS);
      const closed = this.context.agent.whenClosed.then(() => false);
      return { receipt: await Promise.race([entry.receipt.promise, closed]) };
    } finally {
      clearTimeout(timer);
      this.awaited.delete(entry);
    }
  }

  private async send(what: string, group: string, asked: McpttInfo, location?: Location): Promise<void> {
    const { agent, identity, priorities } = this.context;
    const headers = {
      "accept-contact": ACCEPT_CONTACT,
      "p-preferred-service": ICSI,
      "p-preferred-identity": `<${agent.options.user}>`,
      "resource-priority": asked.alert ? resourcePriority(agent.options, "emergency") : undefined,
    };
    const info = infoPart({ requestUri: group, clientId: identity.clientId, ...asked });
    const parts = [info, ...locationParts(location, true)];
    priorities.asking(group, asked);
    const conversation = Conversation.begin(agent.options.user, identity.participating);
    const response = await agent.send(conversation, "MESSAGE", { headers, parts });
    priorities.answered(group, asked, response);
    if (!isSuccess(response)) throw new RefusedError(`${what} in ${group}`, response);
  }
}
