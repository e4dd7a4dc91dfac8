import { ICSI } from "@mcptt/mcptt";
import { type BodyPart, header, isSuccess, MAX_EXPIRES, type SipMessage } from "@mcptt/sip";
import { Conversation } from "./conversation.ts";
import type { UserAgent } from "./user-agent.ts";

/** RFC 3903 as MCPTT uses it: published until further notice, so never refreshed. */
export class Publication {
  private entityTag: string | undefined;

  constructor(
    private readonly agent: UserAgent,
    private readonly participating: string,
    private readonly event: string,
  ) {}

  /** The next PUBLISH is an initial one. */
  forget(): void {
    this.entityTag = undefined;
  }

  async publish(parts: BodyPart[], expires = MAX_EXPIRES): Promise<SipMessage> {
    const headers = { event: this.event, expires, "p-preferred-service": ICSI, "sip-if-match": this.entityTag };
    const conversation = Conversation.begin(this.agent.options.user, this.participating);
    const response = await this.agent.send(conversation, "PUBLISH", { headers, parts });
    if (isSuccess(response)) this.entityTag = expires === 0 ? undefined : header(response, "sip-etag");
    if (response.status === 412) this.forget();
    return response;
  }
}
