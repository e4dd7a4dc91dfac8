import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { createRequest, createResponse, parseMessage } from "../src/index.ts";
import { ClientSide } from "../src/transaction/client-side.ts";
import { ServerSide } from "../src/transaction/server-side.ts";

let log: string[];
let began: number;
const note = (what) => log.push(`${Date.now() - began} ${what}`);
const pass = (ms) => vi.advanceTimersByTime(ms);
const at = (what, ...times) => times.map((time) => `${time} ${what}`);
const CAPPED = [0, 500, 1500, 3500, 7500, 11500, 15500, 19500, 23500, 27500, 31500];

beforeEach(() => {
  vi.useFakeTimers();
  [log, began] = [[], Date.now()];
});
afterEach(() => vi.useRealTimers());

/** Runs every timer out, so a transaction that never ends or repeats too often shows in the log. */
function expectLog(...lines) {
  vi.runAllTimers();
  expect(log).toEqual(lines.flat());
}

const requestOf = (method) => ({
  ...createRequest({ method, uri: "sip:b@x", callId: "c", fromUri: "sip:a@x", fromTag: "f" }),
  via: ["SIP/2.0/UDP h;branch=z9hG4bK1"],
});
const responseOf = (method, status) => createResponse(requestOf(method), status, { toTag: "t" });

describe("17.1: client", () => {
  function start(method, transport = "udp") {
    const sent = [];
    const side = new ClientSide({
      send(bytes) {
        sent.push(parseMessage(bytes));
        note(sent.at(-1).method);
      },
    });
    const remote = { transport, host: "h", port: 1 };
    const transaction = side.start(requestOf(method), remote, ({ status }) => note(`up ${status}`));
    return { side, remote, sent, transaction, receive: (status, of = method) => side.receive(responseOf(of, status)) };
  }

  test("timers A and B", () => {
    start("INVITE");
    expectLog(at("INVITE", 0, 500, 1500, 3500, 7500, 15500, 31500), "32000 up 408");
  });

  test("timers E and F", () => {
    start("BYE");
    expectLog(at("BYE", ...CAPPED), "32000 up 408");
  });

  test.each(["INVITE", "BYE"])("%s is sent once over TCP", (method) => {
    start(method, "tcp");
    expectLog(`0 ${method}`, "32000 up 408");
  });

  test("after a provisional response timer E is T2, and timer K absorbs repeats", () => {
    const { receive } = start("BYE");
    receive(100);
    pass(9000);
    expect([receive(200), receive(200)]).toEqual([true, true]);
    expectLog("0 BYE", "0 up 100", at("BYE", 500, 4500, 8500), "9000 up 200");
    expect(receive(200)).toBe(false);
  });

  test("17.1.1.3: each refusal is acknowledged on the INVITE's branch, and passed up once", () => {
    const { receive, sent } = start("INVITE");
    receive(486);
    receive(486);
    expectLog("0 INVITE", "0 ACK", "0 up 486", "0 ACK");
    expect(sent[1]).toMatchObject({ via: sent[0].via, toTag: "t", cseq: 1 });
  });

  test("RFC 6026: a 2xx is passed up until there is an ACK, which is then repeated", () => {
    const { receive, side, remote } = start("INVITE");
    receive(200);
    receive(200);
    side.acknowledge({ ...requestOf("ACK"), toTag: "t" }, remote);
    pass(100);
    receive(200);
    expectLog("0 INVITE", "0 up 200", "0 up 200", "0 ACK", "100 ACK");
  });

  test("9.1: a CANCEL waits for a provisional response, and the INVITE is given up after 64*T1", () => {
    const { receive, transaction, sent } = start("INVITE");
    transaction.cancel();
    pass(600);
    receive(180);
    receive(200, "CANCEL");
    expectLog(at("INVITE", 0, 500), "600 CANCEL", "600 up 180", "32600 up 408");
    expect(sent[2]).toMatchObject({ via: sent[0].via, toTag: "", cseq: 1 });
  });

  test("9.1: a final response that comes first makes the CANCEL needless", () => {
    const { receive, transaction } = start("INVITE");
    transaction.cancel();
    receive(200);
    transaction.cancel();
    expectLog("0 INVITE", "0 up 200");
  });

  test("timer C cancels an INVITE that rings for ever", () => {
    start("INVITE", "tcp").receive(180);
    expectLog("0 INVITE", "0 up 180", "200000 CANCEL", "232000 up 408");
  });
});

describe("17.2: server", () => {
  function start(method, transport = "udp") {
    const side = new ServerSide((bytes) => note(parseMessage(bytes).status));
    const remote = { transport, host: "h", port: 1 };
    const transaction = side.start("key", requestOf(method), remote);
    return {
      side,
      respond: (status) => transaction.respond(responseOf(method, status), (acked) => note(`settled ${acked}`)),
      repeat: () => transaction.repeated(remote),
      ack: () => side.acknowledgedBy({ ...requestOf("ACK"), toTag: "t" }).acknowledged(),
    };
  }

  test("an INVITE gets 100 after 200 ms, a repeat gets the last response, and it does not stay for ever", () => {
    const { respond, repeat, side } = start("INVITE");
    pass(300);
    respond(180);
    repeat();
    expectLog("200 100", at(180, 300, 300));
    expect(side.size).toBe(0);
  });

  test.each([
    [486, "udp", CAPPED],
    [486, "tcp", [0]],
    [200, "udp", CAPPED],
    [200, "tcp", CAPPED],
  ])("%i over %s without an ACK", (status, transport, times) => {
    start("INVITE", transport).respond(status);
    expectLog(at(status, ...times), "32000 settled false");
  });

  test.each([200, 486])("the ACK stops a %i; later INVITEs, ACKs and responses are absorbed", (status) => {
    const { respond, repeat, ack, side } = start("INVITE");
    respond(status);
    pass(600);
    ack();
    ack();
    repeat();
    expect(respond(487)).toBe(false);
    expectLog(at(status, 0, 500), "600 settled true");
    expect(side.size).toBe(0);
  });

  test("another request is absorbed until answered, then answered again until timer J", () => {
    const { respond, repeat, side } = start("BYE");
    repeat();
    respond(200);
    pass(31_999);
    repeat();
    pass(1);
    expect(side.size).toBe(0);
    expectLog(at(200, 0, 31_999));
  });
});
