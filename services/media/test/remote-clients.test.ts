import { describe, expect, test } from "vitest";
import type { Member } from "../src/floor-control/model.ts";
import {
  change,
  configure,
  given,
  join,
  leave,
  member,
  release,
  request,
  type Step,
  send,
  speak,
  wait,
} from "./floor-scenario.ts";

const role = "non-controlling";
const joinLeg =
  (id: string, changes: Partial<Member> = {}): Step =>
  ({ call, now }) =>
    call.join([{ member: member(id, { role, ...changes }) }], now);
const track = (reference: number, queueing = true) => ({
  queueing,
  participantType: "unknown",
  references: [reference],
});
const as = (reference: number, fields = {}) => ({ trackInfo: track(reference), userId: `u${reference}`, ...fields });
const idle = [join("a"), joinLeg("n"), wait(1500)];
const references = ({ floor }) => floor.sent.map(([, message]) => message.trackInfo?.references[0]);

describe("6.3.5.4.4: the clients behind a non-controlling function", () => {
  test("one is granted by its Track Info and named by its User ID; its function gets no Floor Taken", () => {
    const outcome = given(...idle).when(request("n", as(1)), speak("n"));
    outcome.thenSends("n: granted", "a: taken u1").thenForwards("n").thenReports("granted n");
    expect(references(outcome)).toEqual([1, undefined]);
  });

  test("one without a User ID is anonymous, and a client's own User ID is not believed", () => {
    given(...idle)
      .when(request("n", { trackInfo: track(1) }))
      .thenSends("n: granted", "a: taken");
    given(...idle)
      .when(request("a", as(1)))
      .thenSends("a: granted", "n: taken a");
  });

  test("the function alone is more than one participant", () => {
    given(joinLeg("n"))
      .when(request("n", as(1)))
      .thenSends("n: granted");
  });

  test("each has its own place and its own replies", () => {
    const outcome = given(...idle, request("n", as(1))).when(
      request("n", as(2)),
      request("n", as(3)),
      request("n", as(4, { trackInfo: track(4, false) })),
      release("n", as(2)),
      send("n", "queuePositionRequest", as(3)),
      release("n", as(1)),
    );
    outcome.thenSends(
      "n: position 1",
      "n: position 2",
      "n: deny 1",
      "n: taken u1",
      "n: position 1",
      "n: position 1",
      "n: granted",
      "a: taken u3",
    );
    expect(references(outcome)).toEqual([2, 3, 4, 2, 3, 3, 3, undefined]);
  });

  test.each([
    [3, 3],
    [200, 5],
    [undefined, 0],
  ])("priority %s becomes %s", (priority, granted) => {
    const { floor } = given(...idle).when(request("n", as(1, { priority })));
    expect(floor.sent[0][1]).toMatchObject({ type: "granted", priority: granted });
  });

  test.each([
    [true, 0x1000, ["a: revoke 4", "n: position 1"]],
    [true, 0x8000, ["n: position 1"]],
    [false, 0x1000, ["n: position 1"]],
  ])("leg in emergency %s, indicator %i", (inEmergency, indicator, sent) => {
    given(join("a"), joinLeg("n", { inEmergency }), request("a"))
      .when(request("n", as(1, { indicator })))
      .thenSends(...sent);
  });

  test("speech while none of them has the floor is revoked, and the revoking ends with a grant", () => {
    given(...idle)
      .when(speak("n"), request("n", as(1)), wait(3000))
      .thenForwards()
      .thenSends("n: revoke 3", "n: granted", "a: taken u1");
  });

  test("a pre-empted one is revoked only until the floor has passed on", () => {
    given(...idle, join("E"), wait(1500), request("n", as(1)))
      .when(request("E"), release("n", as(1)), speak("E"), wait(3000))
      .thenSends("n: revoke 4", "E: granted", "a: taken E", "n: taken E");
  });

  test("all go when the function leaves or becomes receive-only", () => {
    const busy = [...idle, request("n", as(1)), request("n", as(2))];
    given(...busy)
      .when(leave("n"))
      .thenSends("a: idle")
      .thenReports("released n", "dequeued n");
    given(...busy)
      .when(change("n", { role, receiveOnly: true }))
      .thenSends("n: revoke 3", "n: deny 5");
  });

  test.each(["multi-talker", "dual floor"] as const)("one talks alone in a %s call", (mode) => {
    const call = [configure({ mode }), ...idle];
    given(...call, request("a"))
      .when(request("n", as(1)))
      .thenSends("n: position 1");
    given(...call, request("n", as(1)))
      .when(request("a"))
      .thenSends("a: deny 1");
    given(...call, join("E"), request("n", as(1)))
      .when(request("E"))
      .thenSends("n: revoke 4");
  });
});
