import type { Flow } from "@mcptt/proto/sip";
import { type Span, traceparentOf, Unavailable, withSpan } from "@mcptt/runtime";
import {
  ackKey,
  causeWarning,
  createResponse,
  type HeaderFields,
  type ServerTransaction,
  SipError,
  type SipMessage,
  sameUri,
  TRANSACTION_TIMEOUT,
} from "@mcptt/sip";
import { CallOrder } from "../call-order.ts";
import type { Edge } from "../edge.ts";
import { flowOf } from "../flows.ts";
import type { Source } from "../listeners.ts";
import type { Abandoned } from "./abandoned.ts";
import { Admission, isUnderWay, type Lane, type Load, unavailable } from "./admission.ts";
import { CAPABILITIES, checkRequest, noSuchDialog, notRegistered } from "./checks.ts";
import { destinationOf, type Routed } from "./destination.ts";
import type { Forwarded } from "./forwarder.ts";
import { noteArrival, noteRefusal } from "./measures.ts";
import { untilDeadline } from "./patience.ts";
import { connectionOf, identify } from "./trust.ts";

/** How long a stream has to take a request. One that is under way gets nearly as long as its sender waits. */
const PATIENCE = { fresh: 4000, underWay: TRANSACTION_TIMEOUT - 2000 };

/** A request while the edge works on it. */
interface Arrival {
  request: SipMessage;
  source: Source;
  connection: string;
  span: Span;
  deadline: number;
}

/** Requests from the wire: refused here, or asserted and handed to their stream. */
export class InboundRequests {
  private readonly order: CallOrder;
  private readonly admission: Admission;
  /** Where each INVITE went, for its CANCEL. */
  private readonly invites = new WeakMap<ServerTransaction, Pick<Forwarded, "to" | "flow"> & Partial<SipMessage>>();

  constructor(
    private readonly edge: Edge,
    private readonly abandoned: Abandoned,
  ) {
    this.order = new CallOrder((err) => edge.log.error({ err }, "a request failed"));
    this.admission = new Admission(edge);
  }

  get pending(): number {
    return this.order.size + this.edge.forwarder.size;
  }

  get load(): Load {
    const { link, listeners } = this.edge;
    const delay = Math.max(link.delay.milliseconds, ...listeners.all.map(({ endpoint }) => endpoint.readDelay));
    return { pending: this.pending, delay };
  }

  onRequest(request: SipMessage, transaction: ServerTransaction, source: Source): void {
    const arrival = arrivalOf(request, source);
    try {
      const lane = this.admission.check(request, transaction.key, source.remote, this.load);
      checkRequest(request);
      if (request.method !== "OPTIONS") {
        const work = (): Promise<void> =>
          request.method === "CANCEL" ? this.cancel(arrival, transaction) : this.forward(arrival, transaction, lane);
        this.order.run(request.callId, () =>
          withSpan(arrival.span, work).catch((error: unknown) => this.refuse(arrival, transaction, error)),
        );
        return;
      }
      if (request.toTag && !this.edge.tokens.openTag(request.toTag, request.callId)) throw noSuchDialog();
      this.answer(arrival, transaction, 200, CAPABILITIES);
    } catch (error) {
      this.refuse(arrival, transaction, error);
    }
    // RFC 3261 26.3.2.4: what was answered without knowing the sender keeps no state.
    transaction.terminate();
  }

  /** `onGenuine` is called if the ACK is of one of our dialogs and from somebody we know. */
  onAck(ack: SipMessage, source: Source, onGenuine: () => void): void {
    if (!this.edge.tokens.openTag(ack.toTag, ack.callId)) return;
    const arrival = arrivalOf(ack, source);
    const work = async (): Promise<void> => {
      this.admission.check(ack, "", source.remote, { pending: this.pending - 1, delay: 0 });
      const { to, request, flow } = await untilDeadline(arrival.deadline, () => this.route(arrival));
      const id = this.edge.keys.hash("ack", ackKey(ack), flow.aor);
      this.edge.forwarder.forward({ id, to, message: request, flow, traceparent: traceparentOf(arrival.span) });
      onGenuine();
    };
    this.order.run(ack.callId, () =>
      work()
        .catch(ignoreRefusal)
        .finally(() => arrival.span.end()),
    );
  }

  private async route({ request, source, connection }: Arrival): Promise<Routed> {
    if (request.method === "REGISTER") return this.routeRegister({ ...request, toTag: "" }, source, connection);
    const flow = await identify(this.edge, request, source, connection);
    if (!flow) throw notRegistered();
    return destinationOf(this.edge, request, flow, source.remote);
  }

  private async routeRegister(register: SipMessage, { listener, remote }: Source, connection: string): Promise<Routed> {
    const { authenticator, peers, settings } = this.edge;
    const isOn = settings.MCPTT_REGISTRAR === "on";
    // TS 24.229 5.4.1.7: an S-CSCF names itself in From.
    if (peers.isCore(remote) && !(isOn && sameUri(register.fromUri, register.toUri))) {
      return { ...(await authenticator.admitFromCore(register)), flow: flowOf(listener.id, remote, true) };
    }
    if (!isOn) throw new SipError(403, "This server is no registrar: register with the IMS core");
    return { ...(await authenticator.admit(register, remote, connection)), flow: flowOf(listener.id, remote) };
  }

  private async forward(arrival: Arrival, transaction: ServerTransaction, lane: Lane): Promise<void> {
    const { span, deadline } = arrival;
    transaction.holdTrying();
    const { to, request, flow } = await untilDeadline(deadline, () => this.route(arrival));
    if (lane === "priority") this.admission.spendPriority(request, transaction.key, arrival.source.remote);
    if (request.method === "INVITE") {
      const headers = request.headers.filter(({ name }) => name === "p-asserted-identity");
      this.invites.set(transaction, { to, flow, uri: request.uri, toTag: request.toTag, headers });
    }
    const id = this.envelopeId(transaction, flow);
    const forwarded = { id, to, message: request, flow, traceparent: traceparentOf(span), staleAt: deadline };
    this.edge.forwarder.forward(forwarded, (outcome) => {
      if (outcome === "acknowledged") {
        transaction.releaseTrying();
        return span.end();
      }
      this.refuse(arrival, transaction, new Unavailable());
      this.abandoned.add(forwarded);
    });
  }

  /** RFC 3261 9.2. The stream answers the INVITE. */
  private async cancel(arrival: Arrival, transaction: ServerTransaction): Promise<void> {
    const { request, source, span } = arrival;
    const invite = source.listener.endpoint.cancelledBy(request, source.remote);
    const post = (to: string, message: SipMessage, flow: Flow): void => {
      const id = this.envelopeId(transaction, flow);
      this.edge.forwarder.forward({ id, to, message, flow, traceparent: traceparentOf(span) });
    };
    const known = invite && this.invites.get(invite);
    if (known && invite.status < 200) {
      const { to, flow, ...plain } = known;
      const reasons = request.headers.filter(({ name }) => name === "reason");
      post(to, { ...request, ...plain, headers: [...(plain.headers ?? []), ...reasons], parts: [] }, flow);
    } else if (!invite || invite.status < 200) {
      // An earlier process may have taken the INVITE, so its stream is told if it can be found.
      const routed = await untilDeadline(arrival.deadline, () => this.route(arrival)).catch(ignoreRefusal);
      if (routed) post(routed.to, routed.request, routed.flow);
    }
    if (!invite) throw noSuchDialog();
    this.answer(arrival, transaction, 200, {}, invite.toTag);
  }

  /** The same for a retransmission at any edge. */
  private envelopeId({ key }: ServerTransaction, { aor }: Flow): string {
    return this.edge.keys.hash("request", key, aor);
  }

  private refuse(arrival: Arrival, transaction: ServerTransaction, err: unknown): void {
    let refusal = err instanceof Unavailable ? unavailable("A service that this request needs is unavailable") : err;
    if (!(refusal instanceof SipError)) {
      this.edge.log.error({ err }, "a request failed");
      refusal = new SipError(500, "Internal error");
    }
    const { status, message, headers } = refusal as SipError;
    const warning = message ? causeWarning(this.edge.router.domain, message) : undefined;
    noteRefusal(arrival.span, status, message);
    // A stranger must not fill the table. Until it has had a 100, a sender repeats and is refused again.
    const stateless = status < 500 && transaction.status === 0;
    this.answer(arrival, transaction, status, { warning, ...headers });
    if (stateless) transaction.terminate();
  }

  private answer(
    arrival: Arrival,
    transaction: ServerTransaction,
    status: number,
    headers: HeaderFields,
    tag = "",
  ): void {
    const toTag = tag || this.edge.keys.hash("tag", transaction.key);
    transaction.respond(createResponse(arrival.request, status, { headers, toTag }));
    arrival.span.setAttribute("sip.status", status).end();
  }
}

function arrivalOf(request: SipMessage, source: Source): Arrival {
  const span = noteArrival(request);
  const deadline = Date.now() + (isUnderWay(request) ? PATIENCE.underWay : PATIENCE.fresh);
  return { request, source, connection: connectionOf(source), span, deadline };
}

function ignoreRefusal(error: unknown): undefined {
  if (error instanceof SipError || error instanceof Unavailable) return undefined;
  throw error;
}
