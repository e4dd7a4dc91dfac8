import { readInfo } from "@mcptt/mcptt";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { startOtlpReceiver } from "../support/otlp.ts";
import { fleetOf, framesOf, GROUP, PASSWORD, radiosOn, type TestRadio } from "../support/radios.ts";

let cluster: Cluster;
let receiver: Awaited<ReturnType<typeof startOtlpReceiver>>;
const { signIn, signInMany, signOutAll } = radiosOn(() => cluster);
beforeAll(async () => {
  receiver = await startOtlpReceiver();
  cluster = await startCluster({ fleet: fleetOf(2), env: receiver.env });
});
afterEach(signOutAll);
afterAll(async () => {
  await cluster?.stop();
  receiver?.stop();
});

/** The trace that the edge began for the radio's INVITE. */
function traceOfCallBy(radio: TestRadio) {
  const callId = radio.sip.find(({ message }) => message.method === "INVITE")?.message.callId;
  const traceId = receiver.spans.find(({ attributes }) => attributes["sip.call_id"] === callId)?.traceId;
  return receiver.spans.filter((span) => span.traceId === traceId);
}

test("one call is one trace, from the caller's INVITE to the callee's BYE, over NATS, gRPC and Postgres", async () => {
  const [ann, bob] = await signInMany(2);
  const call = await ann.call(GROUP);
  await call.talk(framesOf(1, 2));
  await (await bob.joined()).hangUp();
  await call.ended;

  await expect
    .poll(() => traceOfCallBy(ann).map(({ service, name }) => `${service}: ${name}`))
    .toEqual(
      expect.arrayContaining([
        "mcptt-participating: participating INVITE",
        "mcptt-participating: participating ACK",
        "mcptt-controlling: controlling INVITE",
        "mcptt-controlling: postgres commit",
        "mcptt-affiliation: /mcptt.affiliation.v1.AffiliationService/GetAffiliated",
        "mcptt-media: /mcptt.media.v1.MediaService/Reserve",
        "mcptt-controlling: controlling 200 INVITE",
        "mcptt-controlling: controlling floorReport",
        "mcptt-controlling: controlling BYE",
      ]),
    );
  const orphans = () => {
    const trace = traceOfCallBy(ann);
    return trace.filter(
      (span) => span.service !== "mcptt-sip-edge" && !trace.some(({ spanId }) => spanId === span.parentSpanId),
    );
  };
  await expect.poll(orphans).toEqual([]);
});

test("a refusal's span names the clause and step", async () => {
  const ann = await signIn(1, { groups: [] });
  await expect(ann.call(GROUP)).rejects.toThrow("120");
  await expect
    .poll(() => traceOfCallBy(ann).find(({ name }) => name === "controlling INVITE")?.attributes)
    .toMatchObject({ "mcptt.refused_by": "10.1.1.4.2 8a", "mcptt.warning": 120, "mcptt.stream": `group/${GROUP}` });
});

test("no span or log holds a password or a token", async () => {
  const ann = await signIn(1);
  const publish = ann.sip.find(({ message }) => message.method === "PUBLISH")?.message;
  const [, , signature] = (publish && readInfo(publish)?.accessToken?.split(".")) || [];
  await expect
    .poll(() => receiver.spans.some(({ attributes }) => attributes["sip.call_id"] === publish?.callId))
    .toBe(true);
  const written = JSON.stringify(receiver.spans) + cluster.logs();
  expect(signature).toMatch(/^[\w-]{80,}$/);
  expect([written.includes(signature), written.includes(PASSWORD)]).toEqual([false, false]);
});
