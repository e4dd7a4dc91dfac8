import { infoPart } from "@mcptt/mcptt";
import { DelayReport } from "@mcptt/proto/bus";
import { expect, onTestFinished, test } from "vitest";
import { edgeRig, inDialog } from "../support/edge-rig.ts";

const MAX_PENDING = 20;
/** More than a busy machine makes by itself. */
const ONSET_MS = 2000;
const rig = edgeRig({ env: { MCPTT_SIP_MAX_PENDING: `${MAX_PENDING}`, MCPTT_SIP_OVERLOAD_DELAY_MS: `${ONSET_MS}` } });
const PRIORITY = { "Resource-Priority": "mcpttp.15" };

const pending = async () => (await (await fetch(`${edgeHealth()}/status`)).json()).sip.pending;
const edgeHealth = () => rig.cluster.processes().find(({ service }) => service === "sip-edge").health;

/** The edge's refusal, or else 200 from the stream. */
async function outcome(socket, method, fields = {}, body = "") {
  const request = socket.request(method, rig.probeUri, fields, body);
  const isFor = ({ message }) => message.callId === request.callId && message.method === method;
  const isFinal = ({ callId, status }) => callId === request.callId && status >= 200;
  await expect.poll(() => rig.probe.items.some(isFor) || socket.items.some(isFinal)).toBe(true);
  if (rig.probe.items.some(isFor)) rig.probe.respond(await rig.probe.take(request.callId, method), 200);
  return socket.final(request);
}

/** Fills the edge with requests that their stream does not take. They are in a dialog, so they wait 30 s. */
async function overload() {
  const radio = await rig.radio();
  const dialog = inDialog(await outcome(radio, "SUBSCRIBE"));
  rig.probe.acknowledging = false;
  for (let count = 0; count < MAX_PENDING; count++) radio.request("INFO", rig.probeUri, dialog);
  const held = [];
  for (let count = 0; count < MAX_PENDING; count++) held.push(await rig.probe.take(dialog["Call-ID"], "INFO"));
  rig.probe.acknowledging = true;
  const relieve = async () => {
    for (const request of held.splice(0)) rig.probe.respond(request, 200);
    await expect.poll(pending).toBe(0);
  };
  onTestFinished(relieve);
  return relieve;
}

test("new requests are refused with Retry-After while dialogs go on, and are served as soon as it is over", async () => {
  const radio = await rig.radio();
  const dialog = inDialog(await outcome(radio, "SUBSCRIBE"));
  const relieve = await overload();
  const refusal = await outcome(radio, "PUBLISH");
  expect([refusal.status, refusal.get("Retry-After")]).toEqual([503, expect.stringMatching(/^[1-4]$/)]);
  expect((await outcome(radio, "BYE", dialog)).status).toBe(200);
  await relieve();
  expect((await outcome(radio, "PUBLISH")).status).toBe(200);
});

test("priority goes first for those who are signed in, and each has only so much of it", async () => {
  const [greedy, inDanger, stranger] = [await rig.radio(), await rig.radio(), await rig.socket()];
  await overload();
  const burst = Array.from({ length: 6 }, () => outcome(greedy, "PUBLISH", PRIORITY));
  expect((await Promise.all(burst)).map(({ status }) => status).sort()).toEqual([200, 200, 200, 200, 200, 503]);
  expect((await outcome(stranger, "PUBLISH", PRIORITY)).status).toBe(403);
  const { type, content } = infoPart({ emergency: true });
  expect((await outcome(inDanger, "INVITE", { "Content-Type": type }, String(content))).status).toBe(200);
});

test("a queue that another service reports closes the edge, for as long as it is reported", async () => {
  const radio = await rig.radio();
  const report = DelayReport.encode({ milliseconds: 5 * ONSET_MS }).finish();
  const reporting = setInterval(() => rig.probe.bus.publish("delay", report), 20);
  onTestFinished(() => clearInterval(reporting));
  const status = async () => (await outcome(radio, "PUBLISH")).status;
  await expect.poll(status).toBe(503);
  clearInterval(reporting);
  await expect.poll(status).toBe(200);
});
