import { ANONYMOUS, infoPart, type McpttInfo, type PrivateSessionType, readWarnings, warnings } from "@mcptt/mcptt";
import { headerList, isSuccess, parseParameterised, type SipMessage } from "@mcptt/sip";
import { Call } from "../call/call.ts";
import type { Session } from "../call/session.ts";
import type { Context } from "../context.ts";
import { RefusedError } from "../errors.ts";
import {
  locationParts,
  type Priority,
  type PriorityRequest,
  raising,
  resourcePriority,
} from "../priority/indicators.ts";
import { infoIn } from "../priority/priority-state.ts";

const RELEASE_INDICATOR = "+g.3gpp.mcptt.ambient-listening-call-release";

/** How the call began: the INVITE that we were sent, or the 2xx to ours and what ours asked for. */
export type Beginning = { invite: SipMessage } | { response: SipMessage; asked: McpttInfo; called: readonly string[] };

/** 6.2.8.3.5: a 2xx grants what was asked, but for an alert when warning 149 says that an INFO follows. */
function grantedBy(response: SipMessage, asked: McpttInfo): McpttInfo {
  const pending = readWarnings(response).some(({ code }) => code === warnings.infoPending.code);
  return { ...asked, ...(pending && { alert: undefined }), ...infoIn(response) };
}

/** A private, first-to-answer or ambient listening call (TS 24.379 11.1). */
export class PrivateCall extends Call {
  readonly kind: PrivateSessionType;
  /** The MCPTT ID of the other party: of a first-to-answer call, who won. Undefined under privacy. */
  readonly peer: string | undefined;
  /** There is no floor control, and both may talk at once. */
  readonly fullDuplex: boolean;
  /** Only this radio and `peer` can hear the call. */
  readonly encrypted: boolean;
  /** Our part in an ambient listening call. */
  readonly ambient: "listening" | "heard" | undefined;
  /** False only in an ambient listening call that the server has not let us release. */
  readonly mayHangUp: boolean;
  readonly #context: Context;
  readonly #session: Session;
  #state = { emergency: false, alert: false };
  #releaseReason: string | undefined;

  constructor(context: Context, session: Session, beginning: Beginning) {
    const invited = "invite" in beginning;
    const message = invited ? beginning.invite : beginning.response;
    const info = invited ? infoIn(message) : grantedBy(message, beginning.asked);
    const caller = invited ? info.callingUserId : context.identity.mcpttId;
    super(context, session, {
      group: undefined,
      caller,
      warnings: readWarnings(message),
      chat: false,
      broadcast: false,
      unconfirmed: false,
    });
    this.#context = context;
    this.#session = session;
    this.kind = (invited ? info : beginning.asked).sessionType as PrivateSessionType;
    const onlyCalled = !invited && !info.callToAlias && beginning.called.length === 1 ? beginning.called[0] : undefined;
    const { protection } = session.media;
    const peer = protection?.peer ?? (invited ? caller : (info.calledPartyId ?? onlyCalled));
    this.encrypted = protection !== undefined;
    this.peer = peer === ANONYMOUS ? undefined : peer;
    this.fullDuplex = session.media.remote?.floor === undefined;
    const heard = info.ambientType === (invited ? "remote-init" : "local-init");
    this.ambient = this.kind !== "ambient-listening" ? undefined : heard ? "heard" : "listening";
    this.mayHangUp =
      !this.ambient ||
      headerList(message, "feature-caps").some((value) => parseParameterised(value).params.has(RELEASE_INDICATOR));
    if (this.ambient === "heard") session.media.floor.hold();
    this.#take(info);
    session.onNews = (request): void => this.#take(infoIn(request));
  }

  /** The call's own state. Its `priority` event tells of a change. */
  override get priority(): Priority | undefined {
    return this.#state.emergency ? "emergency" : undefined;
  }

  /** Whether an emergency alert goes with the call. */
  get alert(): boolean {
    return this.#state.alert;
  }

  /** Why the server ended the call, where it says: "not selected for call", "private-call-expiry" and so on. */
  get releaseReason(): string | undefined {
    return this.#releaseReason;
  }

  /** 11.1.1.2.1.5. */
  override async upgrade(priority: Priority, request: Omit<PriorityRequest, "priority"> = {}): Promise<void> {
    await this.#change("The emergency call", raisingPrivately({ ...request, priority }), request);
  }

  /** 11.1.1.2.1.4. */
  override async cancelPriority({ alert = false }: { alert?: boolean } = {}): Promise<void> {
    await this.#change("Cancelling the emergency", { emergency: false, ...(alert && { alert: false }) }, {});
  }

  /** A radio that is being heard keeps the floor. */
  override async releaseFloor(): Promise<void> {
    if (this.ambient !== "heard") await super.releaseFloor();
  }

  override async watchParticipants(): Promise<string[]> {
    throw new Error("Only a group call has a list of participants");
  }

  /** 11.1.6.2.1.3. */
  override async hangUp(): Promise<void> {
    if (!this.mayHangUp && this.floorState !== "ended")
      throw new Error("Only the other party or the server may end this ambient listening call");
    await super.hangUp();
  }

  async #change(what: string, asked: McpttInfo, { location }: PriorityRequest): Promise<void> {
    const { agent, identity } = this.#context;
    const content = {
      headers: { "resource-priority": resourcePriority(agent.options, asked.emergency ? "emergency" : "normal") },
      parts: [
        infoPart({ sessionType: this.kind, clientId: identity.clientId, ...asked }),
        ...locationParts(location, true),
      ],
    };
    const response = await this.#session.reinvite(content, { urgent: true });
    if (!isSuccess(response)) throw new RefusedError(what, response);
    this.#take(grantedBy(response, asked));
  }

  #take({ emergency = this.#state.emergency, alert = this.#state.alert, releaseReason }: McpttInfo): void {
    const changed = emergency !== this.#state.emergency;
    this.#state = { emergency, alert };
    this.#releaseReason ??= releaseReason;
    if (changed) this.emit("priority", this.priority);
  }
}

/** 6.2.8.3.2. */
export function raisingPrivately(request: PriorityRequest): McpttInfo {
  if (request.priority === "imminent-peril") throw new TypeError("Only a group call can be an imminent peril call");
  return raising(request);
}
