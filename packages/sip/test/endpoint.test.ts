import { once } from "node:events";
import { connect } from "node:net";
import { afterEach, describe, expect, test } from "vitest";
import { createRequest, createResponse, Endpoint, header, serialiseMessage, textPart } from "../src/index.ts";

const cleanups = [];
afterEach(() => Promise.all(cleanups.splice(0).map((cleanup) => cleanup())));

async function listen(options = {}) {
  const requests = [];
  const acks = [];
  const endpoint = await Endpoint.listen({
    host: "127.0.0.1",
    port: 0,
    onRequest: (request, transaction) => requests.push({ request, transaction }),
    onAck: (ack) => acks.push(ack),
    onError: (error) => expect.unreachable(String(error)),
    ...options,
  });
  cleanups.push(() => endpoint.close());
  const next = async () => {
    await expect.poll(() => requests.length).toBeGreaterThan(0);
    return requests.shift();
  };
  return { endpoint, acks, next };
}

async function dial({ local }) {
  const socket = connect(local);
  const state = { socket, text: "", closed: new Promise((resolve) => socket.on("close", resolve)) };
  socket.on("data", (chunk) => (state.text += chunk)).on("error", () => {});
  cleanups.push(() => socket.destroy());
  await once(socket, "connect");
  return state;
}

const request = (method, content = {}) =>
  createRequest({ method, uri: "sip:b@x.test", callId: "c", fromUri: "sip:a@x.test", fromTag: "f" }, content);
const options = serialiseMessage({ ...request("OPTIONS"), via: ["SIP/2.0/TCP 127.0.0.1;branch=z9hG4bK1"] }).toString();

describe.for([
  ["udp", "127.0.0.1"],
  ["tcp", "127.0.0.1"],
  ["udp", "::1"],
  ["tcp", "::1"],
])("%s on %s", ([transport, host]) => {
  async function pair(context) {
    const a = await listen({ host }).catch((error) => context.skip(`${host} cannot be bound: ${error.code}`));
    const b = await listen({ host });
    return { a, b, remote: { transport, ...b.endpoint.local } };
  }

  test("a 60 kB INVITE is accepted and acknowledged", async (context) => {
    const { a, b, remote } = await pair(context);
    const invite = request("INVITE", { parts: [textPart("text/plain", "é".repeat(30_000))] });
    const answer = a.endpoint.ask(invite, remote);
    const { request: got, transaction } = await b.next();
    expect(got.parts).toEqual(invite.parts);
    expect(got.via[0]).toContain(`;received=${host};rport=${transaction.remote.port}`);
    const settled = new Promise((resolve) => transaction.respond(createResponse(got, 200, { toTag: "t" }), resolve));
    expect(await answer).toMatchObject({ status: 200, toTag: "t" });
    a.endpoint.acknowledge({ ...request("ACK"), toTag: "t" }, remote);
    expect(await settled).toBe(true);
    expect(b.acks).toHaveLength(1);
  });

  test("9: a CANCEL finds its INVITE, and the ACK of the 487 stays in the transaction", async (context) => {
    const { a, b, remote } = await pair(context);
    const statuses = [];
    a.endpoint.request(request("INVITE"), remote, ({ status }) => statuses.push(status)).cancel();
    const invite = await b.next();
    const cancel = await b.next();
    expect(b.endpoint.cancelledBy(cancel.request, cancel.transaction.remote)).toBe(invite.transaction);
    const terminated = createResponse(invite.request, 487, { toTag: "t" });
    expect(await new Promise((resolve) => invite.transaction.respond(terminated, resolve))).toBe(true);
    // A repeat of the INVITE gets another 100.
    expect([[...new Set(statuses)], b.acks]).toEqual([[100, 487], []]);
  });
});

test("8.1.3.1: a refused connection, a lost one and an oversized datagram are each a 503", async () => {
  const { endpoint } = await listen();
  const gone = (await listen()).endpoint.local;
  await cleanups.pop()();
  const huge = request("MESSAGE", { parts: [textPart("text/plain", "x".repeat(70_000))] });
  const answers = await Promise.all([
    endpoint.ask(request("OPTIONS"), { transport: "tcp", ...gone }),
    endpoint.ask(request("OPTIONS"), { transport: "tcp", ...endpoint.local, inbound: true }),
    endpoint.ask(huge, { transport: "udp", ...endpoint.local }),
  ]);
  expect(answers.map(({ status, reason }) => `${status} ${reason}`)).toEqual([
    expect.stringMatching(/^503 .*ECONNREFUSED/),
    expect.stringMatching(/^503 .*gone/),
    expect.stringMatching(/^503 .*EMSGSIZE/),
  ]);
});

test("Via names the advertised address, or on a wildcard the one that faces the peer", async () => {
  const wildcard = (await listen({ host: "0.0.0.0" })).endpoint;
  expect(wildcard.sentBy({ host: "127.0.0.9", port: 1 })).toBe(`127.0.0.1:${wildcard.local.port}`);
  const named = (await listen({ advertise: { host: "::1", port: 7 } })).endpoint;
  expect(named.sentBy({ host: "127.0.0.1", port: 1 })).toBe("[::1]:7");
});

test("a ping gets a pong, and a malformed request a 400 that leaves the connection usable", async () => {
  const { endpoint, next } = await listen();
  const peer = await dial(endpoint);
  peer.socket.write(`\r\n\r\n${options.replace("CSeq: 1", "CSeq: one")}${options}`);
  expect((await next()).request.method).toBe("OPTIONS");
  await expect.poll(() => peer.text).toMatch(/^\r\nSIP\/2.0 400 .*;tag=.*Warning: 399 \S+ "Malformed CSeq"/s);
});

test("a message over the size limit gets 413 and the connection closes", async () => {
  const peer = await dial((await listen()).endpoint);
  peer.socket.write(options.replace("Length: 0", "Length: 70000"));
  await peer.closed;
  expect(peer.text).toMatch(/^SIP\/2.0 413 .*larger than 65535 bytes/s);
});

test("slow and silent senders are cut off, and an idle one is not", async () => {
  const { endpoint, next } = await listen({ limits: { slowSenderMs: 1500 } });
  const idle = await dial(endpoint);
  idle.socket.write(options);
  await next();
  const [slow, silent] = [await dial(endpoint), await dial(endpoint)];
  slow.socket.write(`${options}OPT`);
  await Promise.all([slow.closed, silent.closed]);
  idle.socket.write("\r\n\r\n");
  await expect.poll(() => idle.text).toBe("\r\n");
});

test.for(["connections", "connectionsPerSource"])("the limit on %s closes the next one", async (limit) => {
  const gone = [];
  const { endpoint, next } = await listen({
    limits: { [limit]: 1, slowSenderMs: 600_000 },
    onDisconnect: (remote) => gone.push(remote),
  });
  const first = await dial(endpoint);
  await (await dial(endpoint)).closed;
  first.socket.destroy();
  await expect.poll(() => gone).toHaveLength(1);
  (await dial(endpoint)).socket.write(options);
  expect((await next()).request.method).toBe("OPTIONS");
});

test("beyond the limit on transactions a request gets 503 with Retry-After", async () => {
  const [a, b] = [await listen(), await listen({ limits: { serverTransactions: 1 } })];
  const remote = { transport: "udp", ...b.endpoint.local };
  a.endpoint.ask(request("OPTIONS"), remote);
  await b.next();
  const refusal = await a.endpoint.ask(request("OPTIONS"), remote);
  expect([refusal.status, header(refusal, "retry-after")]).toEqual([503, "5"]);
});
