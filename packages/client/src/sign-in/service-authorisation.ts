import { type AnswerMode, infoPart, type McpttInfo, settingsPart } from "@mcptt/mcptt";
import { isSuccess, type SipMessage } from "@mcptt/sip";
import { RefusedError } from "../errors.ts";
import type { Identity } from "../identity.ts";
import { Publication } from "../sip/publication.ts";
import type { UserAgent } from "../sip/user-agent.ts";

/** The client's side of TS 24.379 7.3.3 to 7.3.5. */
export class ServiceAuthorisation {
  answerMode: AnswerMode;
  private readonly publication: Publication;

  constructor(
    agent: UserAgent,
    private readonly identity: Identity,
  ) {
    this.answerMode = agent.options.answerMode ?? "automatic";
    this.publication = new Publication(agent, identity.participating, "poc-settings");
  }

  async authorise(accessToken: string): Promise<void> {
    this.publication.forget();
    const response = await this.publish({ accessToken }, this.answerMode);
    if (!isSuccess(response)) throw new RefusedError("Service authorisation", response);
  }

  async changeAnswerMode(answerMode: AnswerMode): Promise<void> {
    const info = { requestUri: this.identity.mcpttId };
    let response = await this.publish(info, answerMode);
    if (response.status === 412) response = await this.publish(info, answerMode);
    if (!isSuccess(response)) throw new RefusedError("Changing the settings", response);
    this.answerMode = answerMode;
  }

  async logOff(): Promise<void> {
    const response = await this.publication.publish([], 0);
    // A server that has forgotten us has nothing to remove.
    if (!isSuccess(response) && response.status !== 412 && response.status !== 404) {
      throw new RefusedError("Logging off", response);
    }
  }

  private publish(info: McpttInfo, answerMode: AnswerMode): Promise<SipMessage> {
    const { clientId } = this.identity;
    return this.publication.publish([infoPart({ ...info, clientId }), settingsPart([{ clientId, answerMode }])]);
  }
}
