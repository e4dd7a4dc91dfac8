import { documentListPart, documentTypes, ICSI } from "@mcptt/mcptt";
import { Flow } from "@mcptt/proto/sip";
import { DocumentUnavailable, eventOf, type GroupServer, newId } from "@mcptt/runtime";
import {
  type BodyPart,
  belongsToDialog,
  type Dialog,
  establishDialog,
  header,
  isOutOfOrder,
  isSuccess,
  parseParameterised,
  refreshTarget,
  requestInDialog,
  SipError,
  type SipMessage,
  TRANSACTION_TIMEOUT,
} from "@mcptt/sip";
import type { DialogUser, SipPort } from "./sip-port.ts";

const MAX_EXPIRES = 604_800;
/** RFC 6665 4.1.3. */
const STATUS_OF_REASON = new Map([
  ["noresource", 404],
  ["rejected", 403],
]);

export interface Target {
  server: GroupServer;
  /** Our own public service identity. */
  identity: string;
  /** Relative to the XCAP root. */
  path: string;
}

export interface Subscriber {
  notified(parts: BodyPart[]): void;
  ended(failure: DocumentUnavailable): void;
}

const secondsIn = (text: string | undefined): number | undefined =>
  text && /^\d+$/.test(text) ? Math.min(Number(text), MAX_EXPIRES) : undefined;

/** One subscription to the xcap-diff of one document (RFC 5875, RFC 6665 4.1), refreshed until it ends. */
export class Subscription implements DialogUser {
  private dialog: Dialog;
  private flow = Flow.create();
  private expires: number;
  private answeredCseq = 0;
  private refresh: NodeJS.Timeout | undefined;
  /** RFC 6665 4.1.2.4, timer N. */
  private firstNotify: NodeJS.Timeout | undefined;

  constructor(
    private readonly port: Pick<SipPort, "users" | "send">,
    private readonly target: Target,
    private readonly subscriber: Subscriber,
  ) {
    const { identity: remoteUri, nextHop, subscriptionSeconds } = target.server;
    this.expires = subscriptionSeconds;
    this.dialog = {
      ...{ callId: newId(), localUri: target.identity, localTag: newId(), localCseq: 0 },
      ...{ remoteUri, remoteTag: "", remoteTarget: remoteUri, remoteCseq: 0 },
      routeSet: nextHop ? [`<${nextHop}${/;lr\b/i.test(nextHop) ? "" : ";lr"}>`] : [],
    };
    port.users.set(this.dialog.callId, this);
    this.firstNotify = setTimeout(
      () => this.end(504, "no NOTIFY came; is the server in MCPTT_TRUST?"),
      TRANSACTION_TIMEOUT,
    );
    this.subscribe(this.expires);
  }

  /** Unsubscribes, and tells the subscriber nothing more. */
  close(): void {
    if (this.forget() && this.dialog.remoteTag) this.subscribe(0);
  }

  onResponse(response: SipMessage, flow: Flow): void {
    const { status, cseq } = response;
    // An edge that has not seen the real response makes up a 408 later.
    if (cseq !== this.dialog.localCseq || cseq === this.answeredCseq) return;
    this.answeredCseq = cseq;
    const least = secondsIn(header(response, "min-expires")) ?? 0;
    if (isSuccess(response)) {
      if (!this.dialog.remoteTag) this.establish(response, flow);
      this.refreshWithin(secondsIn(header(response, "expires")) ?? this.expires);
    } else if (status === 423 && least > this.expires && cseq === 1) {
      this.expires = least;
      this.subscribe(least);
    } else if (this.dialog.remoteTag) {
      // It says nothing of the document. A new subscription will.
      this.end(503, `a refresh was answered ${status}`);
    } else {
      this.end(status, `SUBSCRIBE was answered ${status}`);
    }
  }

  onRequest(request: SipMessage, flow: Flow): number {
    if (!belongsToDialog(this.dialog, request)) return 481;
    if (!flow.trusted) return 403;
    if (request.method !== "NOTIFY") return 405;
    if (isOutOfOrder(this.dialog, request)) return 500;
    try {
      if (eventOf(request) !== "xcap-diff") return 489;
      const { value, params } = parseParameterised(header(request, "subscription-state") ?? "");
      if (!value) return 400;
      if (!this.dialog.remoteTag) this.establish(request, flow);
      this.dialog = { ...refreshTarget(this.dialog, request), remoteCseq: request.cseq };
      this.takeState(value.toLowerCase(), params, request.parts);
      return 200;
    } catch (error) {
      if (error instanceof SipError) return error.status;
      throw error;
    }
  }

  private takeState(state: string, params: ReadonlyMap<string, string>, parts: BodyPart[]): void {
    clearTimeout(this.firstNotify);
    if (state === "terminated") {
      const reason = params.get("reason")?.toLowerCase().slice(0, 40) ?? "no reason";
      this.end(STATUS_OF_REASON.get(reason) ?? 503, `the subscription was terminated: ${reason}`);
      return;
    }
    const left = secondsIn(params.get("expires"));
    if (left !== undefined) this.refreshWithin(left);
    if (state === "active") this.subscriber.notified(parts);
  }

  private establish(message: SipMessage, flow: Flow): void {
    this.dialog = establishDialog(this.dialog, message);
    if (flow.trusted) this.flow = flow;
  }

  private refreshWithin(seconds: number): void {
    clearTimeout(this.refresh);
    const delay = Math.max(seconds * 500, seconds * 1000 - 2 * TRANSACTION_TIMEOUT, 500);
    this.refresh = setTimeout(() => this.subscribe(this.expires), delay);
  }

  private subscribe(expires: number): void {
    const { identity, path } = this.target;
    const headers = {
      event: "xcap-diff",
      expires,
      accept: [documentTypes.xcapDiff, documentTypes.externalBody],
      contact: `<${identity}>`,
      "p-asserted-identity": `<${identity}>`,
      "p-asserted-service": ICSI,
    };
    try {
      const request = requestInDialog(this.dialog, "SUBSCRIBE", { headers, parts: [documentListPart(path)] });
      this.dialog = { ...this.dialog, localCseq: request.cseq };
      this.port.send(request, this.flow);
    } catch (error) {
      if (!(error instanceof SipError)) throw error;
      this.end(502, `the dialog's route cannot be read: ${error.message}`);
    }
  }

  private end(status: number, cause: string): void {
    if (this.forget()) this.subscriber.ended(new DocumentUnavailable(status, cause));
  }

  /** Says whether it was still going. */
  private forget(): boolean {
    clearTimeout(this.refresh);
    clearTimeout(this.firstNotify);
    return this.port.users.delete(this.dialog.callId);
  }
}
