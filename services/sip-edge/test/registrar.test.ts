import { Flow } from "@mcptt/proto/sip";
import { Scenario } from "@mcptt/runtime/testing";
import { createRequest, header, headerList } from "@mcptt/sip";
import { expect, test } from "vitest";
import { registrar } from "../src/registrar/aggregate.ts";
import { signInHeader } from "../src/registrar/sign-in.ts";
import { idOf } from "../src/registrar/state.ts";

const AOR = "sip:radio@mcptt.test";
const flowAt = (port) => Flow.create({ transport: "udp", host: "127.0.0.1", port });

function given(onFlow = []) {
  const scenario = new Scenario(registrar({ minExpires: 60, aorsOn: async () => onFlow, onChange() {} }), AOR);
  let sent = 0;
  async function register(headers, { callId = `call-${sent}`, cseq = sent + 1, port = 1, ...signIn } = {}) {
    const request = createRequest(
      { method: "REGISTER", uri: "sip:mcptt.test", callId, cseq, fromUri: AOR, fromTag: "f", toUri: AOR },
      { headers },
    );
    const nonce = { id: `nonce-${sent}`, issuedAt: ++sent, count: 1 };
    request.headers.push(signInHeader({ nonce, connection: "", user: "sip:user@mcptt.test", ...signIn }));
    const outcome = await scenario.whenMessage(request, { address: "", flow: flowAt(port) });
    const [response] = outcome.messages;
    return { ...outcome, response, status: response.status, contacts: headerList(response, "contact") };
  }
  return { scenario, register, ids: () => scenario.state.registrations.map(idOf) };
}
const ended = (registration) => ({ $case: "registrationEnded", value: { registration } });

test("10.3 steps 7 and 8: a contact's own expiry wins, and the answer and a query list what is left", async () => {
  const { scenario, register } = given();
  const first = await register({ contact: ['<sip:a@h>;expires=100;q=0.5;+x="y"', "sip:b@h"], expires: 200 });
  expect(first.contacts).toEqual(['<sip:a@h>;q=0.5;+x="y";expires=100', "<sip:b@h>;expires=200"]);
  await scenario.whenTimePasses(150_000);
  expect((await register({})).contacts).toEqual(["<sip:b@h>;expires=50"]);
});

test("10.3 step 6: * removes everything, but only alone and with Expires 0", async () => {
  const { register, ids } = given();
  await register({ contact: ["<sip:a@h>", "<sip:b@h>"] });
  const before = ids();
  expect((await register({ contact: "*" })).status).toBe(400);
  expect((await register({ contact: ["*", "<sip:a@h>"], expires: 0 })).status).toBe(400);
  expect((await register({ contact: "*", expires: 0 })).signals).toEqual(before.map(ended));
  expect(ids()).toEqual([]);
});

test("10.3 step 7: too brief an interval refuses the whole request", async () => {
  const { register, ids } = given();
  const { response } = await register({ contact: ["<sip:a@h>", "<sip:b@h>;expires=59"] });
  expect([response.status, header(response, "min-expires"), ids()]).toEqual([423, "60", []]);
});

test("10.3 step 7: an old CSeq changes nothing, unless the Call-ID is new", async () => {
  const { register, ids } = given();
  await register({ contact: "<sip:a@h>" }, { callId: "c", cseq: 5 });
  const leave = { contact: "<sip:a@H>", expires: 0 };
  expect([(await register(leave, { callId: "c", cseq: 5 })).status, ids().length]).toEqual([500, 1]);
  expect([(await register(leave, { callId: "d", cseq: 1 })).status, ids().length]).toEqual([200, 0]);
});

test.each([
  ["the same URI", "<sip:a@h>", "<sip:a@h>", "d", true],
  ["the same Call-ID", "<sip:a@h>", "<sip:b@h>", "c", true],
  ["the old contact's removal", "<sip:a@h>", ["<sip:a@h>;expires=0", "<sip:b@h>"], "c", true],
  ["the same instance", "<sip:a@h>;+sip.instance=1", "<sip:b@h>;+sip.instance=1", "d", true],
  ["another instance", "<sip:a@h>;+sip.instance=1", "<sip:a@h>;+sip.instance=2", "c", false],
  ["nothing in common", "<sip:a@h>", "<sip:b@h>", "d", false],
])("from a new flow with %s", async (_, first, second, callId, moves) => {
  const { scenario, register, ids } = given();
  await register({ contact: first }, { callId: "c" });
  const [id] = ids();
  expect((await register({ contact: second }, { callId, port: 2 })).signals).toEqual([]);
  expect([ids()[0], scenario.state.registrations.map(({ flow }) => flow.port)]).toEqual([id, moves ? [2] : [1, 2]]);
});

test("an expired registration is reported, and its successor has a new id", async () => {
  const { scenario, register, ids } = given();
  await register({ contact: "<sip:a@h>", expires: 60 });
  const [id] = ids();
  expect((await scenario.whenTimePasses(59_999)).signals).toEqual([]);
  expect((await scenario.whenTimePasses(1)).outgoing).toMatchObject([
    { to: "participating/user/sip:user@mcptt.test", payload: { value: { kind: ended(id) } } },
  ]);
  await register({ contact: "<sip:a@h>" });
  expect(ids()).toEqual([expect.not.stringMatching(`^${id}$`)]);
});

test("a ninth contact displaces the oldest, and nine at once are refused", async () => {
  const { register, ids } = given();
  const contact = Array.from({ length: 9 }, (_, n) => `<sip:${n}@h>`);
  expect((await register({ contact })).status).toBe(403);
  await register({ contact: contact.slice(0, 8) });
  const [oldest] = ids();
  expect((await register({ contact: contact[8] })).signals).toEqual([ended(oldest)]);
});

test("a public ID that passes to another user starts a new registration", async () => {
  const { register, ids } = given();
  await register({ contact: "<sip:a@h>" });
  const [id] = ids();
  expect((await register({ contact: "<sip:a@h>" }, { user: "sip:next@mcptt.test" })).signals).toEqual([ended(id)]);
});

test("a nonce count is spent even by a refused request, and stays spent once forgotten", async () => {
  const { register } = given();
  const nonce = { id: "n", issuedAt: 1, count: 1 };
  expect((await register({ contact: "*" }, { nonce })).status).toBe(400);
  expect((await register({}, { nonce })).status).toBe(401);
  for (let n = 0; n < 8; n++) expect((await register({})).status).toBe(200);
  expect((await register({}, { nonce })).status).toBe(401);
});

test("taking a flow tells its earlier owner, who stays signed in but gives it up unless it has registered since", async () => {
  const { scenario, register, ids } = given([AOR, "sip:earlier@mcptt.test"]);
  const { outgoing } = await register({ contact: "<sip:a@h>" });
  expect(outgoing.map(({ to }) => to)).toEqual(["sip-edge/registration/sip:earlier@mcptt.test", "wire/call-0"]);
  const taken = (port, at) => scenario.whenSignal({ $case: "flowTaken", value: { flow: flowAt(port), at } });
  await taken(1, scenario.now - 1);
  await taken(2, scenario.now);
  const lost = () => scenario.state.registrations.map(({ flowLost }) => flowLost);
  expect(lost()).toEqual([false]);
  const before = ids();
  expect((await taken(1, scenario.now)).signals).toEqual([]);
  expect(lost()).toEqual([true]);
  await register({ contact: "<sip:a@h>" }, { port: 2 });
  expect([ids(), lost()]).toEqual([before, [false]]);
});
