import { Batch, type Envelope } from "@mcptt/proto/bus";
import { Flow } from "@mcptt/proto/sip";
import {
  connectBus,
  Inbox,
  Link,
  newId,
  Outbox,
  partitionOf,
  partitionSubject,
  serviceOf,
  sipOf,
  streamOf,
  wireAddress,
} from "@mcptt/runtime";
import { createRequest, createResponse, type SipMessage } from "@mcptt/sip";
import { mailbox } from "./raw-sip.ts";

const ADDRESS = "probe/stream/sip:probe@mcptt.test";
const subjectOf = (address: string) => partitionSubject(serviceOf(address), partitionOf(streamOf(address)));

/** Plays a stream on the cluster's real bus, so that a test sees both sides of an edge. */
export async function probeStream(natsUrl: string) {
  const stops = [];
  const bus = await connectBus({
    name: "probe",
    settings: { NATS_URL: [natsUrl], MCPTT_BUS_PREFIX: "mcptt" },
    log: { warn() {}, error: console.error },
    readyWhen() {},
    status() {},
    onStop: (stop) => stops.push(stop),
  });
  const link = new Link(bus);
  const outbox = new Outbox(link);
  const inbox = new Inbox();
  const { items, take } = mailbox<Envelope & ReturnType<typeof sipOf>>();

  const probe = {
    items,
    bus,
    /** While false, envelopes are seen but not acknowledged. */
    acknowledging: true,
    isPending: (id: string) => outbox.has(id),

    /** The next request with this method, or response with this status, of a call. */
    take: (callId: string, what: string | number) =>
      take(({ message }) => message.callId === callId && (message.status || message.method) === what),

    send(message: SipMessage, flow: Partial<Flow> = {}, answers = "") {
      const id = newId();
      const payload = { $case: "sip", value: { message, flow: Flow.create(flow), answers, sourceHost: "" } } as const;
      const to = wireAddress(message.callId);
      outbox.post({ id, from: ADDRESS, to, after: "", staleAt: Date.now() + 32_000, traceparent: "", payload });
      return { ...message, id };
    },

    request(method: string, uri: string, flow = {}, { headers = {}, ...line } = {}) {
      const usual = { method, uri, callId: newId(), fromUri: "sip:probe@mcptt.test", fromTag: "plain" };
      const contact = "<sip:session@mcptt.test>;isfocus";
      return probe.send(createRequest({ ...usual, ...line }, { headers: { contact, ...headers } }), flow);
    },

    respond({ id, message, flow }, status: number, headers = {}) {
      const content = { toTag: "plain", headers: { contact: "<sip:session@mcptt.test>", ...headers } };
      return probe.send(createResponse(message, status, content), flow, id);
    },

    /** Copies of the envelopes for another stream. */
    async overhear(address: string) {
      const heard = mailbox<Envelope>();
      bus.subscribe(subjectOf(address), (data) =>
        heard.items.push(...Batch.decode(data).envelopes.filter(({ to }) => to === address)),
      );
      await bus.flush();
      return heard;
    },

    async close() {
      outbox.close();
      for (const stop of stops) await stop();
    },
  };
  link.listen(subjectOf(ADDRESS), (envelope, acknowledge) => {
    if (inbox.admit(envelope, acknowledge) !== "new") return;
    items.push({ ...envelope, ...sipOf(envelope) });
    if (probe.acknowledging) inbox.finish(envelope.id);
  });
  await bus.flush();
  return probe;
}
