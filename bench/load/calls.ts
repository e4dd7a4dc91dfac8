import { ACCEPT_CONTACT, infoPart, type LocalMedia, mcpttContact, offerPart, resourceListPart } from "@mcptt/mcptt";
import type { BodyPart } from "@mcptt/sip";
import { asserted, textOf } from "./bodies.ts";
import { clientId, type Group, PARTICIPATING, publicId, userId } from "./fleet.ts";
import { signal, within } from "./pace.ts";
import { expectOk, field, type Peer, type Request, uriIn } from "./peer.ts";

export type MediaPorts = Pick<LocalMedia, "audioPort" | "floorPort">;

export interface CallOptions {
  /** What the invited members do. By default they answer. */
  members?: "answer" | "ring" | "refuse" | "vanish" | "vanish after answering";
  /** Where a user's media goes. By default to a socket that nobody reads. */
  portsOf?(user: number): MediaPorts | undefined;
  /** The first member calls the second, not their group. */
  privately?: boolean;
  /** Further header lines for the INVITE. */
  headers?: string;
}

/** With one codec, it serves as an answer too. */
export const sdpFor = (ports: MediaPorts): BodyPart =>
  offerPart({ host: "127.0.0.1", sessionId: 1, version: 1, floor: {}, ...ports }, { octetAligned: true });

/** One call to a group, with the parts of its caller and of every member. */
export class GroupCall {
  readonly began = performance.now();
  /** Milliseconds until the last member had its INVITE. */
  readonly allInvited = signal<number>();
  readonly allJoined = signal();
  /** Every invited member has left or been released. */
  readonly allGone = signal();
  readonly invitations = new Map<string, string>();
  readonly joined = new Set<string>();
  readonly gone = new Set<string>();
  /** The final response to the caller. */
  readonly response: Promise<string>;

  constructor(
    private readonly peer: Peer,
    readonly group: Group,
    private readonly invite: Request,
    readonly options: CallOptions,
  ) {
    this.response = peer.ask(invite);
  }

  cancel(): Promise<string> {
    return this.peer.ask({ ...this.invite, method: "CANCEL", headers: "", body: "" });
  }

  /** Acknowledges the 200, and returns it once every member is in the call. */
  async establish(): Promise<string> {
    const response = expectOk(await this.response, "INVITE");
    this.peer.send(this.inCallersDialog(response, "ACK", 1));
    await within("every member's ACK", this.allJoined);
    return response;
  }

  /** The caller and all members but one hang up, and the server releases the last. */
  async release(): Promise<void> {
    const byes = [...this.invitations].slice(1).map(async ([callId, invitation]) => {
      const [uri, from] = [uriIn(field(invitation, "Contact")), `${field(invitation, "To")};tag=callee`];
      const bye = { method: "BYE", uri, from, to: field(invitation, "From"), callId, cseq: 1 };
      expectOk(await this.peer.ask({ ...bye, branch: this.peer.newId() }), "A member's BYE");
      this.noteGone(callId);
    });
    await Promise.all([this.hangUpCaller().then((response) => expectOk(response, "The caller's BYE")), ...byes]);
    await within("the last member's BYE", this.allGone);
  }

  async hangUpCaller(): Promise<string> {
    return this.peer.ask(this.inCallersDialog(await this.response, "BYE", 2));
  }

  noteGone(callId: string): void {
    if (this.isEveryone(this.gone.add(callId))) this.allGone.resolve();
  }

  isEveryone({ size }: { size: number }): boolean {
    return size === this.group.members.length - 1;
  }

  private inCallersDialog(response: string, method: string, cseq: number): Request {
    const { from, callId } = this.invite;
    const [uri, to] = [uriIn(field(response, "Contact")), field(response, "To")];
    return { method, uri, from, to, callId, cseq, branch: this.peer.newId() };
  }
}

/** Plays every radio of the fleet behind one peer. A group has one call at a time. */
export class Calls {
  private readonly callOfUser = new Map<number, GroupCall>();
  /** The Call-IDs in which nothing is answered any more. */
  private readonly vanished = new Set<string>();
  private readonly unread: BodyPart;

  constructor(
    private readonly peer: Peer,
    unreadPort: number,
  ) {
    this.unread = sdpFor({ audioPort: unreadPort, floorPort: unreadPort });
    const on = (method: string, take: (call: GroupCall, request: string, user: number) => void): void => {
      peer.handlers.set(method, (request) => {
        const user = Number(/sip:radio-(\d+)/.exec(request)?.[1]);
        const call = this.callOfUser.get(user);
        if (call) take(call, request, user);
      });
    };
    on("INVITE", (call, request, user) => this.takeInvitation(call, request, user));
    on("ACK", (call, request) => {
      const callId = field(request, "Call-ID");
      if (call.invitations.has(callId) && call.isEveryone(call.joined.add(callId))) call.allJoined.resolve();
    });
    for (const method of ["BYE", "CANCEL"]) on(method, (call, request) => this.takeRelease(call, request));
  }

  start(group: Group, options: CallOptions = {}): GroupCall {
    const [caller = 0, called = 0] = group.members;
    const about = options.privately
      ? [infoPart({ sessionType: "private", clientId: clientId(caller) }), resourceListPart([userId(called)])]
      : [infoPart({ sessionType: "prearranged", requestUri: group.id, clientId: clientId(caller) })];
    const headers = `${this.contact(caller)}Accept-Contact: ${ACCEPT_CONTACT.join(",")}\r\nSupported: timer\r\n`;
    const content = asserted(caller, headers + (options.headers ?? ""), [this.sdp(caller, options), ...about]);
    const invite = this.peer.begin("INVITE", PARTICIPATING, publicId(caller), content);
    const call = new GroupCall(this.peer, group, invite, options);
    for (const user of group.members) this.callOfUser.set(user, call);
    return call;
  }

  /** A whole call, from INVITE to the last BYE. */
  async cycle(group: Group, options?: CallOptions): Promise<GroupCall> {
    const call = this.start(group, options);
    await call.establish();
    await call.release();
    return call;
  }

  private takeInvitation(call: GroupCall, invitation: string, user: number): void {
    const callId = field(invitation, "Call-ID");
    if (this.vanished.has(callId)) return;
    call.invitations.set(callId, invitation);
    if (call.isEveryone(call.invitations)) call.allInvited.resolve(performance.now() - call.began);
    const { members } = call.options;
    if (members?.startsWith("vanish")) this.vanished.add(callId);
    if (members === "vanish") return;
    if (members === "ring") this.peer.respond(invitation, "180 Ringing", { headers: this.contact(user) });
    else if (members === "refuse") this.peer.respond(invitation, "486 Busy Here");
    else {
      const headers = `${this.contact(user)}Content-Type: application/sdp\r\n`;
      this.peer.respond(invitation, "200 OK", { headers, body: textOf(this.sdp(user, call.options)) });
    }
  }

  private takeRelease(call: GroupCall, request: string): void {
    const callId = field(request, "Call-ID");
    if (this.vanished.has(callId)) {
      if (call.invitations.has(callId)) call.noteGone(callId);
      return;
    }
    this.peer.respond(request, "200 OK");
    const invitation = call.invitations.get(callId);
    if (!invitation) return;
    if (request.startsWith("CANCEL") && call.options.members === "ring") {
      this.peer.respond(invitation, "487 Request Terminated");
    }
    call.noteGone(callId);
  }

  private contact(user: number): string {
    return `Contact: ${mcpttContact(`sip:radio-${user}@${this.peer.address}`)}\r\n`;
  }

  private sdp(user: number, { portsOf }: CallOptions): BodyPart {
    const ports = portsOf?.(user);
    return ports ? sdpFor(ports) : this.unread;
  }
}
