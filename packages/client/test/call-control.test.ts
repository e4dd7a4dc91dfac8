import { AckReason } from "@mcptt/mcptt";
import { expect, test, vi } from "vitest";
import { deferred } from "../src/deferred.ts";
import { CallControl } from "../src/pre-established/call-control.ts";

const session = { type: "private", identity: "sip:call@mcptt.test" };
const CONNECT = { type: "connect", ssrc: 1, session, keyMessage: "AAAA", invited: "sip:bob@mcptt.test" } as const;
const PROTECTION = { peer: CONNECT.invited };

/** Our REFER has asked for an encrypted call, and its Connect has come. */
function givenChecking() {
  const check = deferred<object>();
  const acknowledged: number[] = [];
  let current: string | undefined;
  const state = { securing: { complete: () => check.promise } };
  const controlled = {
    send: ({ reason }) => acknowledged.push(reason),
    current: () => current,
    securing: () => state.securing,
    connect: vi.fn(() => (current = session.identity)),
    keyFailed: vi.fn(),
    disconnect: vi.fn(),
  };
  const control = new CallControl(undefined, controlled);
  control.take(CONNECT);
  const whenChecked = (outcome: object) => {
    check.resolve(outcome);
    return check.promise.catch(() => {});
  };
  return { ...controlled, control, state, acknowledged, whenChecked };
}

test("TS 24.380 9.2.2: Connect is acknowledged only once its key is good, and then at each repeat", async () => {
  const { control, connect, acknowledged, whenChecked } = givenChecking();
  control.take(CONNECT);
  expect(acknowledged).toEqual([]);
  await whenChecked(PROTECTION);
  control.take(CONNECT);
  expect(connect.mock.calls).toEqual([[CONNECT, PROTECTION]]);
  expect(acknowledged).toEqual([AckReason.accepted, AckReason.accepted]);
});

test("a bad key is acknowledged with reason 3, and no repeat connects the call", async () => {
  const { control, connect, keyFailed, acknowledged, whenChecked } = givenChecking();
  const error = new Error("the signature is wrong");
  await whenChecked(Promise.reject(error));
  control.take(CONNECT);
  expect([connect.mock.calls, keyFailed.mock.calls]).toEqual([[], [[CONNECT, error]]]);
  expect(acknowledged).toEqual([AckReason.mikeyFailed, AckReason.notAccepted]);
});

test("a call that is disconnected while its key is checked is not connected", async () => {
  const { control, connect, disconnect, whenChecked } = givenChecking();
  const message = { type: "disconnect", ssrc: 1, session } as const;
  control.take(message);
  await whenChecked(PROTECTION);
  expect([connect.mock.calls, disconnect.mock.calls]).toEqual([[], [[message, true]]]);
});

test("nor is one that the user has given up", async () => {
  const { state, connect, acknowledged, whenChecked } = givenChecking();
  state.securing = undefined;
  await whenChecked(PROTECTION);
  expect([connect.mock.calls, acknowledged]).toEqual([[], [AckReason.notAccepted]]);
});
