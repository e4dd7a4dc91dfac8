import type { AnswerMode } from "@mcptt/mcptt";
import type { Context } from "../context.ts";
import { PrivateCall } from "../private/private-call.ts";
import type { Call } from "./call.ts";
import { answersAutomatically, Invitation, type Offered } from "./invitation.ts";

/** The radio that the calls belong to. */
interface Owner {
  answerMode(): AnswerMode;
  onCall(call: Call): void;
  onMicrophone(call: PrivateCall): void;
  onInvitation(invitation: Invitation): void;
  onError(error: unknown): void;
}

/** A radio's calls, from the invitation or the set-up to the end. */
export class Calls {
  readonly #context: Context;
  readonly #owner: Owner;
  readonly #current = new Set<Call>();
  readonly #invitations = new Set<Invitation>();
  readonly #settingUp = new Set<Promise<Call>>();
  readonly #leaving = new AbortController();

  constructor(context: Context, owner: Owner) {
    this.#context = context;
    this.#owner = owner;
  }

  get current(): Call[] {
    return [...this.#current];
  }

  get leaving(): boolean {
    return this.#leaving.signal.aborted;
  }

  async setUp<Made extends Call>(place: (signal: AbortSignal) => Promise<Made>, cancel?: AbortSignal): Promise<Made> {
    const settingUp = place(cancel ? AbortSignal.any([cancel, this.#leaving.signal]) : this.#leaving.signal);
    this.#settingUp.add(settingUp);
    const call = await settingUp.finally(() => this.#settingUp.delete(settingUp));
    this.#begin(call);
    return call;
  }

  /** Throws a SipError for an INVITE that cannot be used. */
  invited(incoming: Offered): void {
    const invitation: Invitation = new Invitation(this.#context, incoming, {
      onSettled: () => this.#invitations.delete(invitation),
      onCall: (call) => this.#begin(call),
    });
    this.#invitations.add(invitation);
    const present = (): void => {
      // It was cancelled or declined while its key was being checked.
      if (!this.#invitations.has(invitation)) return;
      if (answersAutomatically(incoming.request, this.#owner.answerMode())) {
        invitation.accept().catch(this.#owner.onError);
      } else {
        invitation.ring();
        this.#owner.onInvitation(invitation);
      }
    };
    if (this.leaving) invitation.decline();
    else if (!invitation.encrypted) present();
    else {
      // TS 24.379 11.1.6.2.1.2: the user is not shown even a failed attempt to listen.
      const silent = invitation.kind === "ambient-listening";
      invitation.checkKey().then(present, (error) => silent || this.#owner.onError(error));
    }
  }

  /** Ends them all, and takes no more. */
  async leave(): Promise<void> {
    this.#leaving.abort(new Error("The radio is signing out"));
    for (const invitation of this.#invitations) invitation.decline();
    await Promise.allSettled([...this.#settingUp, ...this.current.map((call) => call.hangUp())]);
  }

  #begin(call: Call): void {
    // TS 24.379 11.1.6.2.1.2: it is not among the calls that the user sees. Logging off ends it.
    if (call instanceof PrivateCall && call.ambient === "heard") {
      this.#owner.onMicrophone(call);
      return;
    }
    this.#current.add(call);
    call.once("ended", () => this.#current.delete(call));
    this.#owner.onCall(call);
  }
}
