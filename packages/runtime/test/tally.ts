import { RegistrationEnded } from "@mcptt/proto/bus";
import { Flow } from "@mcptt/proto/sip";
import { createRequest } from "@mcptt/sip";
import { type Aggregate, earliest, type Input, streamAddress, wireAddress } from "../src/index.ts";

export type TallyEvent = { $case: "taken" | "copied" | "rang"; id: string; ringAt?: number };
export type Tally = { count: number; alarms: ReadonlyMap<string, number> };

export const TALLY_SERVICE = "tally";
export const CLIENT_LISTENER = "client";
const jsonCodec = {
  encode: (message: object) => ({ finish: () => Buffer.from(JSON.stringify(message)) }),
  decode: (data: Uint8Array) => JSON.parse(Buffer.from(data).toString()),
};

/**
 * A toy that uses all of the runtime. It takes a request, answers it, tells the stream "copy", and rings an alarm
 * CSeq milliseconds later. It does not look for repeats: that is the runtime's job. The method THROW makes it throw.
 */
export const tally: Aggregate<Tally, TallyEvent, undefined> = {
  kind: "tally",
  codec: jsonCodec,
  initial: { count: 0, alarms: new Map() },
  evolve({ count, alarms }, { $case, id, ringAt }) {
    const next = new Map(alarms);
    if (ringAt) next.set(id, ringAt);
    if ($case === "rang") next.delete(id);
    return { count: count + 1, alarms: next };
  },
  gather: () => undefined,
  decide(decision, input: Input) {
    if (input.kind === "request") {
      const { callId, cseq, method } = input.request;
      decision.record({ $case: "taken", id: callId, ringAt: decision.now + cseq });
      if (method === "THROW") throw new Error("a bug");
      decision.respond(input.transaction, 200, { headers: { count: decision.state.count } });
      const value = RegistrationEnded.create({ registration: callId });
      decision.signal(streamAddress(TALLY_SERVICE, "tally", "copy"), { $case: "registrationEnded", value });
    } else if (input.kind === "signal" && input.signal.$case === "registrationEnded") {
      decision.record({ $case: "copied", id: input.signal.value.registration });
    } else if (input.kind === "timer") {
      for (const [id, at] of decision.state.alarms) if (at <= decision.now) decision.record({ $case: "rang", id });
    }
  },
  deadline: ({ alarms }) => earliest(alarms.values()),
};

/** A request as an edge would pass it on. All requests to one stream share a lane, so they keep their order. */
export function tallyRequest(stream: string, id: string, ringAfter: number, method = "MESSAGE") {
  const line = {
    method,
    uri: "sip:t@mcptt.test",
    callId: id,
    cseq: ringAfter,
    fromUri: "sip:c@mcptt.test",
    fromTag: "c",
  };
  const sip = {
    message: createRequest(line),
    flow: Flow.create({ listener: CLIENT_LISTENER }),
    answers: "",
    sourceHost: "",
  };
  const to = streamAddress(TALLY_SERVICE, "tally", stream);
  return {
    id,
    from: wireAddress(stream),
    to,
    after: "",
    staleAt: 0,
    traceparent: "",
    payload: { $case: "sip", value: sip } as const,
  };
}
