import { establishDialog, header, listsOption, type SipMessage, T1, TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { Conversation } from "../sip/conversation.ts";
import type { DialogUser, Incoming, UserAgent } from "../sip/user-agent.ts";

/** RFC 3262 4: takes the provisional responses to an initial INVITE, and sends a PRACK for each reliable one. */
export function acknowledgeProgress(agent: UserAgent, conversation: Conversation): (response: SipMessage) => void {
  const last = new Map<string, number>();
  return (response) => {
    const rseq = Number(header(response, "rseq"));
    const { toTag, cseq } = response;
    const series = `${toTag} ${cseq}`;
    if (!listsOption(response, "require", "100rel") || !toTag || rseq !== (last.get(series) ?? rseq - 1) + 1) return;
    last.set(series, rseq);
    const early = new Conversation(establishDialog(conversation.dialog, response));
    conversation.dialog = { ...conversation.dialog, localCseq: conversation.dialog.localCseq + 1 };
    // If it is lost for good, the INVITE's own response says so.
    agent.send(early, "PRACK", { headers: { rack: `${rseq} ${cseq} INVITE` } }).catch(() => {});
  };
}

/** The early dialog of an invitation that rings. Its 180 is reliable if the INVITE requires it (RFC 3262 3). */
export class Ringing implements DialogUser {
  private repeat: NodeJS.Timeout | undefined;

  constructor(
    private readonly agent: UserAgent,
    readonly conversation: Conversation,
    private readonly invite: Incoming,
    private readonly giveUp: (status: number) => void,
  ) {
    agent.dialogs.set(invite.tag, this);
    this.ring(0);
  }

  onRequest({ request, respond }: Incoming): void {
    if (request.method === "PRACK") {
      const matches = header(request, "rack")?.trim().split(/\s+/).join() === `1,${this.invite.request.cseq},INVITE`;
      if (matches) clearTimeout(this.repeat);
      respond(matches ? 200 : 481);
    } else if (request.method === "BYE") {
      respond(200);
      this.giveUp(487);
    } else respond(500, { headers: { "retry-after": 1 } });
  }

  stop(): void {
    clearTimeout(this.repeat);
    if (this.agent.dialogs.get(this.invite.tag) === this) this.agent.dialogs.delete(this.invite.tag);
  }

  private ring(waited: number): void {
    const reliable = listsOption(this.invite.request, "require", "100rel");
    const headers = { contact: this.agent.contact, ...(reliable && { require: "100rel", rseq: 1 }) };
    if (!this.invite.respond(180, { headers }) || !reliable) return;
    const pause = Math.min(waited + T1, TRANSACTION_TIMEOUT - waited);
    const next = (): void => (waited + pause < TRANSACTION_TIMEOUT ? this.ring(waited + pause) : this.giveUp(504));
    this.repeat = setTimeout(next, pause).unref();
  }
}
