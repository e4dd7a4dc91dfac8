import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import { type AnswerMode, type Location, warnings } from "@mcptt/mcptt";
import { formatHostPort, parseUri } from "@mcptt/sip";
import { Affiliations, ALIASES, GROUPS } from "./affiliation/affiliations.ts";
import { Aliases } from "./affiliation/aliases.ts";
import { takeAffiliationRequest } from "./affiliation/negotiated.ts";
import { Others } from "./affiliation/others.ts";
import type { Call } from "./call/call.ts";
import { Calls } from "./call/calls.ts";
import { type CallOptions, callGroup } from "./call/originate.ts";
import { Session } from "./call/session.ts";
import type { Context } from "./context.ts";
import { Keys } from "./encryption/keys.ts";
import { RefusedError } from "./errors.ts";
import { type Identity, identitiesFrom, identityFrom } from "./identity.ts";
import type { RadioOptions } from "./options.ts";
import { SessionKeeper } from "./pre-established/keeper.ts";
import type { Priority } from "./priority/indicators.ts";
import { type AlertResult, Notifications } from "./priority/notifications.ts";
import { PriorityState } from "./priority/priority-state.ts";
import { PrivateCalls } from "./private/private-calls.ts";
import type { RadioEvents } from "./radio-events.ts";
import { Registration } from "./sign-in/registration.ts";
import { ServiceAuthorisation } from "./sign-in/service-authorisation.ts";
import { fetchToken } from "./sign-in/token.ts";
import { UserAgent } from "./sip/user-agent.ts";

const SIGN_OUT_MS = 10_000;

/** A signed-in MCPTT client. */
export class Radio extends EventEmitter<RadioEvents> {
  /** The MCPTT ID. */
  readonly id: string;
  readonly clientId: string;
  readonly aliases: Aliases;
  readonly others: Others;
  readonly private: PrivateCalls;
  readonly #agent: UserAgent;
  readonly #context: Context;
  readonly #notifications: Notifications;
  readonly #registration: Registration;
  readonly #authorisation: ServiceAuthorisation;
  readonly #affiliations: Affiliations;
  readonly #aliases: Affiliations;
  readonly #calls: Calls;
  #restoring: Promise<void> | undefined;
  #signingOut: Promise<void> | undefined;

  /** Gets a token, registers, and is authorised for the service (TS 24.379 7.3.3). */
  static async signIn(options: RadioOptions): Promise<Radio> {
    const { signal, clientId = `urn:uuid:${randomUUID()}` } = options;
    const agent = await UserAgent.open({ ...options, user: identityFrom(options.user, "user") });
    let radio: Radio | undefined;
    const giveUp = (): Promise<void> => (radio ?? agent).close();
    signal?.addEventListener("abort", giveUp);
    try {
      signal?.throwIfAborted();
      const { accessToken, mcpttId } = await fetchToken(agent.options, agent.closed);
      const domain = formatHostPort(parseUri(mcpttId).host);
      const { participating = `sip:participating@${domain}`, preEstablished = `sip:pre-established@${domain}` } =
        options.identities ?? {};
      radio = new Radio(agent, { mcpttId, clientId, participating, preEstablished });
      await radio.#registration.register();
      await radio.#authorisation.authorise(accessToken).catch(async (error) => {
        if (radio && error instanceof RefusedError && error.status !== 408)
          await radio.#registration.deregister().catch(() => {});
        throw error;
      });
      radio.#affiliations.follow();
      return radio;
    } catch (error) {
      await giveUp();
      signal?.throwIfAborted();
      throw error;
    } finally {
      signal?.removeEventListener("abort", giveUp);
    }
  }

  private constructor(agent: UserAgent, identity: Identity) {
    super();
    this.id = identity.mcpttId;
    this.clientId = identity.clientId;
    this.#agent = agent;
    const onError = (error: unknown): void => void (agent.closed.aborted || this.emit("trouble", error));
    const keys = new Keys(agent, this.id);
    const preEstablished = new SessionKeeper(
      { agent, identity, keys },
      { onInvite: (offered) => this.#calls.invited(offered), onError },
    );
    const priorities = new PriorityState(this.id, this as EventEmitter);
    this.#context = { agent, identity, keys, preEstablished, priorities };
    this.#calls = new Calls(this.#context, {
      answerMode: () => this.#authorisation.answerMode,
      onCall: (call) => this.emit("call", call),
      onMicrophone: (call) => this.emit("microphone", call),
      onInvitation: (invitation) => this.emit("invitation", invitation),
      onError,
    });
    this.#notifications = new Notifications(this.#context);
    const onRenewed = (lapsed: boolean): void => {
      this.emit("registered");
      if (lapsed) this.#restore().catch(onError);
    };
    this.#registration = new Registration(agent, identity.clientId, { onRenewed, onError });
    this.#authorisation = new ServiceAuthorisation(agent, identity);
    this.#affiliations = new Affiliations(agent, identity, GROUPS, (groups) => this.emit("affiliations", groups));
    this.#aliases = new Affiliations(agent, identity, ALIASES, (active) => this.emit("aliases", active));
    this.aliases = new Aliases(this.#aliases, (request) => this.#whileKnown(request));
    this.others = new Others(agent, identity, (request) => this.#whileKnown(request));
    this.private = new PrivateCalls(this.#context, (place, signal) => this.#setUp(place, signal));
    agent.owner = {
      onInvite: (incoming) => this.#calls.invited(preEstablished.offered(incoming)),
      onMessage: (incoming) => {
        const asked = takeAffiliationRequest(incoming, this);
        if (asked) this.emit("affiliationRequest", asked);
        else this.#notifications.receive(incoming);
      },
      onDisconnect: () => this.#registration.reconnect(),
      onForgotten: () => this.#registration.register(),
      onError,
    };
  }

  /** The groups that the server last said we are affiliated to. */
  get groups(): string[] {
    return this.#affiliations.groups;
  }

  get calls(): Call[] {
    return this.#calls.current;
  }

  /** Resolves when the server has notified each group as affiliated. If it leaves one out, the others stay. */
  async affiliate(groups: string | readonly string[]): Promise<void> {
    await this.#whileKnown(() => this.#affiliations.affiliate(identitiesFrom(groups, "group")));
  }

  async deaffiliate(groups: string | readonly string[]): Promise<void> {
    await this.#whileKnown(() => this.#affiliations.deaffiliate(identitiesFrom(groups, "group")));
  }

  /** TS 24.379 7.3.4. */
  setAnswerMode(answerMode: AnswerMode): Promise<void> {
    return this.#whileKnown(() => this.#authorisation.changeAnswerMode(answerMode));
  }

  /** Sets up a pre-established session (TS 24.379 8), and keeps one from now on. Calls use it whenever it is free. */
  preEstablish(): Promise<void> {
    return this.#context.preEstablished.start();
  }

  /** Whether a pre-established session stands now. */
  get preEstablished(): boolean {
    return this.#context.preEstablished.standing;
  }

  /** Calls a group, or joins its call. A refusal rejects with a RefusedError. */
  async call(group: string, options: CallOptions = {}): Promise<Call> {
    const id = identityFrom(group, "group");
    return this.#setUp((signal) => callGroup(this.#context, id, { ...options, signal }), options.signal);
  }

  /** Whether the user's own emergency or alert stands. While it does, each call is made as an emergency call. */
  get inEmergency(): boolean {
    return this.#context.priorities.inEmergency;
  }

  /** The group's state, as far as the radio has been told. */
  priorityOf(group: string): Priority | undefined {
    return this.#context.priorities.of(identityFrom(group, "group"));
  }

  alert(group: string, { location }: { location?: Location } = {}): Promise<AlertResult> {
    return this.#whileKnown(() => this.#notifications.alert(identityFrom(group, "group"), location));
  }

  /** Cancels the user's own alert, or that of `user`. */
  cancelAlert(group: string, { user }: { user?: string } = {}): Promise<AlertResult> {
    return this.#whileKnown(() =>
      this.#notifications.cancelAlert(identityFrom(group, "group"), user && identityFrom(user, "user")),
    );
  }

  /** Cancels a group's emergency or imminent peril without being in its call. */
  cancelPriority(group: string, priority: Priority = this.priorityOf(group) ?? "emergency"): Promise<void> {
    return this.#whileKnown(() => this.#notifications.cancelPriority(identityFrom(group, "group"), priority));
  }

  /** Goes on from another IP address, with every call. Default: the address that now faces the server. */
  move(to: Pick<RadioOptions, "localAddress" | "mediaAddress"> = {}): Promise<void> {
    return this.#agent.move(to);
  }

  /** Leaves every call, logs off (7.3.5) and de-registers. The radio is closed even if this rejects. */
  signOut(): Promise<void> {
    this.#signingOut ??= this.#agent.closed.aborted ? Promise.resolve() : this.#leave();
    return this.#signingOut;
  }

  /** Stops with no word to the server, as a radio that loses power does. */
  async close(): Promise<void> {
    const closing = this.#agent.close();
    this.#registration.stop();
    this.#affiliations.close();
    this.#aliases.close();
    for (const user of [...this.#agent.dialogs.values()]) if (user instanceof Session) user.end("closed");
    await closing;
  }

  async #leave(): Promise<void> {
    const limit = setTimeout(() => this.close(), SIGN_OUT_MS);
    try {
      await Promise.allSettled([this.#calls.leave(), this.#affiliations.unsubscribe(), this.#aliases.unsubscribe()]);
      // Logging off ends the session anyway.
      await this.#context.preEstablished.stop().catch(() => {});
      await this.#authorisation.logOff();
      await this.#registration.deregister();
    } catch (cause) {
      throw this.#agent.closed.aborted ? new Error("The server did not confirm the log-off", { cause }) : cause;
    } finally {
      clearTimeout(limit);
      await this.close();
    }
  }

  #setUp<Made extends Call>(place: (signal: AbortSignal) => Promise<Made>, cancel?: AbortSignal): Promise<Made> {
    return this.#calls.setUp((signal) => this.#whileKnown(() => place(signal)), cancel);
  }

  /** Runs a request, and once more after signing in again if the server no longer knows the user. */
  async #whileKnown<Result>(request: () => Promise<Result>): Promise<Result> {
    try {
      return await request();
    } catch (error) {
      const forgotten = error instanceof RefusedError && error.warning?.code === warnings.userUnknown.code;
      if (!forgotten || this.#calls.leaving) throw error;
      // If that fails too, the first refusal is the one that explains it.
      await this.#restore().catch(() => Promise.reject(error));
      return request();
    }
  }

  #restore(): Promise<void> {
    const restore = async (): Promise<void> => {
      await this.#authorisation.authorise((await fetchToken(this.#agent.options, this.#agent.closed)).accessToken);
      await Promise.all([this.#affiliations.restore(), this.#aliases.restore()]);
      this.emit("restored");
    };
    this.#restoring ??= restore().finally(() => {
      this.#restoring = undefined;
    });
    return this.#restoring;
  }
}
