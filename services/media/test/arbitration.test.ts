import { describe, expect, test } from "vitest";
import {
  change,
  configure,
  durations,
  forbid,
  given,
  join,
  leave,
  release,
  request,
  send,
  speak,
  speakFor,
  upgrade,
  wait,
} from "./floor-scenario.ts";

// See `member` for what an id's capitals and digit mean.

const { T1, T3, T20 } = durations;
/** The first has the floor, and is talking. */
const talking = (...ids: string[]) => [join(...ids), wait(1500), request(ids[0]), speak(ids[0])];

describe("6.3.5.4.4 queueing", () => {
  const queued = [...talking("a", "bQ", "cQ", "dQ7", "eQ", "fQE"), request("bQ"), request("cQ")];
  const three = [...talking("a", "bQ", "cQ"), request("bQ"), request("cQ")];

  test("a request goes behind its equals and before lower ones, who are told", () => {
    given(...queued)
      .when(request("dQ7"))
      .thenSends("dQ7: position 1", "bQ: position 2", "cQ: position 3")
      .thenReports("queued dQ7");
  });

  test("a repeated request keeps its place, and one at a lower priority loses it", () => {
    given(...queued)
      .when(request("bQ"))
      .thenSends("bQ: position 1")
      .thenReports();
    given(...queued)
      .when(request("bQ", { priority: 1 }))
      .thenSends("cQ: position 1", "bQ: position 2");
  });

  test("6.3.5.4.7: the position is given on request", () => {
    given(...queued)
      .when(send("cQ", "queuePositionRequest"), send("eQ", "queuePositionRequest"))
      .thenSends("cQ: position 2", "eQ: position 254");
  });

  test("a full queue denies, but makes room for an emergency", () => {
    const full = [...queued, request("eQ"), change("a", { inEmergency: true })];
    given(...full)
      .when(request("dQ7"))
      .thenSends("dQ7: deny 7")
      .thenReports("denied dQ7 7");
    given(...full)
      .when(request("fQE"))
      .thenReports("dequeued eQ", "denied eQ 7", "queued fQE");
  });

  test("releasing, leaving and becoming receive-only leave the queue", () => {
    given(...queued)
      .when(release("bQ"))
      .thenSends("bQ: taken a", "cQ: position 1")
      .thenReports("dequeued bQ");
    given(...queued)
      .when(leave("bQ"))
      .thenSends("cQ: position 1")
      .thenReports("dequeued bQ");
    given(...queued)
      .when(forbid("bQ"))
      .thenSends("bQ: deny 5", "cQ: position 1");
  });

  test("6.3.4.3.2: the head is granted with no Floor Idle between, and not if it leaves with the talker", () => {
    given(...three)
      .when(release("a"))
      .thenSends("bQ: granted", "a: taken bQ", "cQ: taken bQ", "cQ: position 1");
    given(...three)
      .when(leave("a", "bQ"))
      .thenReports("released a", "dequeued bQ", "granted cQ");
  });

  test("6.3.4.4.9: T20 repeats a queued grant until speech comes, and T1 passes it on", () => {
    given(...three, release("a"))
      .when(wait(T1 - 1))
      .thenSends("bQ: granted", "bQ: granted");
    given(...three, release("a"))
      .when(speak("bQ"), wait(2 * T20))
      .thenSends();
    given(...three, release("a"))
      .when(wait(T1))
      .thenReports("released bQ", "granted cQ");
  });

  test("6.3.5.2.2: a joiner's implicit request is queued", () => {
    given(...talking("a", "b"))
      .when(join("cQ accepted"))
      .thenSends("cQ: position 1", "cQ: taken a");
  });
});

describe("6.3.4.4.7 pre-emption", () => {
  test.each([
    ["an emergency", "a9", "bE1", ["revoked a9 4", "queued bE1"]],
    ["a higher priority with override", "a", "bO6", ["revoked a 4", "queued bO6"]],
    ["an equal priority with override", "a", "bO", ["denied bO 1"]],
    ["a higher priority alone", "a", "b9", ["denied b9 1"]],
    ["a second emergency", "aE", "bE9", ["denied bE9 1"]],
  ])("%s", (_, talker, other, reports) => {
    given(...talking(talker, other))
      .when(request(other))
      .thenReports(...reports);
  });

  test("a packet's own priority and Floor Indicator pre-empt nobody", () => {
    given(...talking("a", "bO"))
      .when(request("bO", { priority: 255, indicator: 0x1000 }))
      .thenSends("bO: deny 1");
  });

  test("the pre-emptor goes to the head, and the queue is kept", () => {
    const preEmpting = [...talking("a", "bQ9", "cQO7"), request("bQ9")];
    given(...preEmpting)
      .when(request("cQO7"), request("cQO7"))
      .thenSends("a: revoke 4", "cQO7: position 1", "bQ9: position 2", "cQO7: position 1");
    given(...preEmpting, request("cQO7"))
      .when(wait(T3), release("cQO7"))
      .thenReports("released a", "granted cQO7", "released cQO7", "granted bQ9");
  });

  test("a joiner without queueing hears nothing that would cancel its request", () => {
    given(...talking("a", "b"))
      .when(join("cE accepted"), wait(500), release("a"))
      .thenSends("a: revoke 4", "cE: granted", "a: taken cE", "b: taken cE");
  });

  test("a pre-emptor without queueing is denied if another goes first", () => {
    given(...talking("a", "bO9", "cE"), request("bO9"), request("cE"))
      .when(release("a"))
      .thenReports("released a", "granted cE", "dequeued bO9", "denied bO9 1");
  });

  test("a pre-emptor whose SDP answer granted the floor has it at once", () => {
    given(...talking("a", "b"))
      .when(join("cE granted"), speak("cE"), speak("a"))
      .thenForwards("cE");
  });

  test("6.3.5.4.8: an upgrade is a Floor Request", () => {
    given(...talking("a", "b"), change("b", { inEmergency: true }))
      .when(upgrade("b"))
      .thenSends("a: revoke 4");
    given(...talking("a", "b"))
      .when(upgrade("a"), upgrade("b"))
      .thenSends("a: granted", "b: taken a");
  });
});

test("6.3.2.2 audio cut-in: each request takes the floor at once", () => {
  given(configure({ mode: "audio cut-in" }), ...talking("a9", "bQ1"))
    .when(request("bQ1"), speak("bQ1"))
    .thenSends("a9: revoke 4", "bQ1: granted", "a9: taken bQ1")
    .thenForwards("bQ1");
});

describe("6.3.6 dual floor", () => {
  const first = [configure({ mode: "dual floor" }), ...talking("aQ", "bQO7", "cQ", "d")];
  const both = [...first, request("bQO7")];

  test("the overrider talks beside the talker, and a Release 13 listener is told only of it", () => {
    given(...first)
      .when(request("bQO7"), speak("aQ"), speak("bQO7"))
      .thenSends(
        "bQO7: granted G",
        "aQ: taken bQO7 G",
        "bQO7: taken aQ G",
        "cQ: taken aQ",
        "cQ: taken bQO7 G",
        "d: taken bQO7",
      )
      .thenForwards("aQ", "bQO7");
    given(...first)
      .when(request("cQ"))
      .thenSends("cQ: position 1");
  });

  test("T11 ends the override with Floor Idle and bit G", () => {
    given(...both, wait(1000), speak("aQ"))
      .when(wait(T1 - 1000))
      .thenSends("aQ: idle G", "bQO7: idle G", "cQ: idle G", "bQO7: taken aQ", "cQ: taken aQ", "d: taken aQ");
  });

  test("T12 revokes with bit G", () => {
    const second = [speak("aQ"), speak("bQO7"), wait(1000)];
    given(...both, ...Array(29).fill(second).flat())
      .when(...second)
      .thenSends("aQ: revoke 2", "bQO7: revoke 2 G");
  });

  test("when the first talker ends, the overrider is the ordinary talker", () => {
    given(...both)
      .when(release("aQ"), request("bQO7"))
      .thenSends("bQO7: idle G", "aQ: taken bQO7", "cQ: taken bQO7", "bQO7: granted");
  });

  test("a third who pre-empts displaces the less important of the two", () => {
    given(...both)
      .when(join("eE accepted"), release("aQ"))
      .thenReports("revoked aQ 4", "queued eE", "released aQ", "granted eE");
  });
});

describe("6.3.4.4.7a multi-talker", () => {
  const multi = configure({ mode: "multi-talker" });
  const first = [multi, ...talking("aQ", "bQ3", "cQO7", "d")];
  const both = [...first, request("bQ3")];

  test("Floor Taken lists the talkers, and a Release 13 listener stays with the foremost", () => {
    const { floor } = given(...first)
      .when(request("bQ3"), speak("aQ"), speak("bQ3"))
      .thenSends("bQ3: granted I", "aQ: taken aQ+bQ3 I", "bQ3: taken aQ+bQ3 I", "cQO7: taken aQ+bQ3 I")
      .thenForwards("aQ", "bQ3");
    expect(floor.sent[1][1]).toMatchObject({ audioSsrcs: [8, 9] });
  });

  test("each ending has its message, and Floor Idle follows the last", () => {
    const ended = (id: string) => ["aQ", "bQ3", "cQO7"].map((to) => `${to}: ended ${id} I`);
    given(...both)
      .when(release("aQ"))
      .thenSends(...ended("aQ"), "aQ: taken bQ3 I", "cQO7: taken bQ3 I", "d: taken bQ3");
    given(...both, release("aQ"))
      .when(release("bQ3"))
      .thenSends(...ended("bQ3"), "aQ: idle", "bQ3: idle", "cQO7: idle", "d: idle");
  });

  test("each talker has its own T1", () => {
    given(...both)
      .when(speakFor("aQ", 5))
      .thenReports("released bQ3");
  });

  test("at the limit a request is denied, and a pre-emptor displaces the lowest priority", () => {
    given(...both)
      .when(request("d"))
      .thenSends("d: deny 1");
    given(...both)
      .when(request("cQO7"))
      .thenSends("bQ3: revoke 4 I", "cQO7: position 1");
  });

  test("one who must talk alone waits for all, and is not passed", () => {
    given(multi, ...talking("a", "bQS", "cQ"))
      .when(request("bQS"), request("cQ"), release("a"))
      .thenReports("queued bQS", "queued cQ", "released a", "granted bQS", "granted cQ");
  });

  test("names too long for one list go in a message each", () => {
    const [a, b] = ["a".repeat(130), "b".repeat(130)];
    given(multi, ...talking(a, b), request(b))
      .when(join("cQ"))
      .thenSends(`cQ: taken ${a} I`, `cQ: taken ${b} I`);
  });
});

test("privacy: an anonymous talker is named nowhere", () => {
  const { floor } = given(configure({ mode: "multi-talker" }), join("aA", "bQ", "c")).when(
    request("aA"),
    release("aA"),
  );
  expect(floor.sent).toHaveLength(7);
  expect(JSON.stringify(floor.sent.map(([, message]) => message))).not.toContain("aA");
});

test("a one-way call gives no permission to ask, and denies with cause 5", () => {
  const { floor } = given(configure({ oneWay: true }))
    .when(join("a granted", "bQE"), request("bQE"))
    .thenSends("bQE: taken a", "bQE: deny 5");
  expect(floor.sent[0][1]).toMatchObject({ permissionToRequest: false });
});

test("6.3.2.2: while speech is buffered, the only participant may talk", () => {
  given(configure({ buffering: true }), join("a"))
    .when(request("a"))
    .thenSends("a: granted");
});
