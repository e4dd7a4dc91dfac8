import { describe, expect, test } from "vitest";
import {
  durations,
  forbid,
  given,
  join,
  leave,
  move,
  release,
  request,
  send,
  speak,
  speakFor,
  wait,
} from "./floor-scenario.ts";

const { T1, T3, T4, T7, T8, T20 } = durations;
const idle = [join("a", "b"), wait(1500)];
const taken = [...idle, request("a")];
const revoking = [...taken, speakFor("a", 30)];
const idleToBoth = ["a: idle", "b: idle"];

describe("joining", () => {
  test("6.3.4.2.2: a call without an implicit request starts idle", () => {
    given()
      .when(join("a", "b"))
      .thenSends(...idleToBoth)
      .thenReports();
  });

  test("6.3.4.2.2: an accepted implicit request is granted, and those who join with it get only Floor Taken", () => {
    given()
      .when(join("b", "a accepted", "c"))
      .thenSends("a: granted", "b: taken a", "c: taken a")
      .thenReports("granted a");
  });

  test("14.3.4: a floor granted in SDP needs no Floor Granted", () => {
    given().when(join("a granted", "b"), speak("a")).thenSends("b: taken a").thenForwards("a");
  });

  test("14.3.4: a floor granted in SDP goes before one that was only accepted", () => {
    given().when(join("b accepted", "a granted"), speak("a")).thenForwards("a").thenReports("granted a");
  });

  test("6.3.4.2.2: an implicit request is not denied for being alone", () => {
    given().when(join("a accepted")).thenSends("a: granted");
  });

  test("6.3.4.4.9: an implicit grant is repeated up to C20, until speech comes", () => {
    given(join("a accepted")).when(wait(3900)).thenSends("a: granted", "a: granted");
    given(join("a accepted")).when(speak("a"), wait(3900)).thenSends();
  });

  test("6.3.5.2.2: a late joiner is told the state, and twice more in case its 200 OK was slower", () => {
    given(...idle)
      .when(join("c"))
      .thenSends("c: idle");
    given(...taken)
      .when(join("c"), wait(3 * T20))
      .thenSends("c: taken a", "c: taken a", "c: taken a");
    given(...taken, join("c"), release("c"))
      .when(wait(3 * T20))
      .thenSends();
  });

  test("6.3.5.2.2: a late implicit request is granted if the floor is idle, and otherwise gets Floor Taken", () => {
    given(...idle)
      .when(join("c accepted"))
      .thenSends("c: granted", "a: taken c", "b: taken c");
    given(...taken)
      .when(join("c accepted"))
      .thenSends("c: taken a")
      .thenReports();
  });

  test("6.3.5.2.2: a floor that SDP promised and that is taken is revoked", () => {
    given(...taken)
      .when(join("c granted"), speak("c"))
      .thenSends("c: taken a", "c: revoke 3")
      .thenForwards();
  });

  test("6.3.4.3.3: a receive-only joiner's implicit request is denied", () => {
    given().when(join("r accepted", "b")).thenSends("r: deny 5", "r: idle", "b: idle");
  });

  test("a participant at a new address is told the state", () => {
    given(...taken)
      .when(move("a"), move("b"))
      .thenSends("a: granted", "b: taken a");
  });
});

describe("G: Floor Idle", () => {
  test("6.3.4.3.3: a request is granted before the others are told", () => {
    const { floor } = given(...idle)
      .when(request("a", { priority: 3 }))
      .thenReports("granted a");
    const common = { ssrc: 7, audioSsrc: 8, indicator: 0x8000 };
    expect(floor.sent).toEqual([
      ["a", { type: "granted", duration: 30, priority: 3, ...common }],
      ["b", { type: "taken", grantedParty: "a", permissionToRequest: true, sequence: 6, ...common }],
    ]);
  });

  test("4.1.1.4: a request gets no more than the negotiated priority", () => {
    expect(given(...idle).when(request("a", { priority: 255 })).floor.sent[0][1]).toMatchObject({ priority: 5 });
  });

  test("6.3.4.3.3: the only participant is denied", () => {
    given(join("a")).when(request("a")).thenSends("a: deny 3").thenReports("denied a 3");
  });

  test("6.3.4.3.3: a receive-only participant is denied", () => {
    given(join("a", "r")).when(request("r")).thenSends("r: deny 5");
  });

  test("6.3.4.3.4: T7 repeats Floor Idle up to C7", () => {
    given(...idle, leave("b"))
      .when(wait(12 * T7))
      .thenSends(...Array(9).fill("a: idle"));
  });

  test("6.3.4.3.5: each expiry of T4 is reported, and a grant stops it", () => {
    given(...idle)
      .when(wait(2 * T4))
      .thenReports("inactive", "inactive");
    given(...idle, wait(T4 - 2000), request("a"))
      .when(wait(T4))
      .thenReports("released a");
  });

  test("8.2.9: an identity too long for its field is left out", () => {
    given(join("x".repeat(256), "b"))
      .when(request("x".repeat(256)))
      .thenSends(`${"x".repeat(256)}: granted`, "b: taken");
  });
});

describe("G: Floor Taken", () => {
  test("6.3.4.4.5: the talker's speech is forwarded and restarts T1", () => {
    given(...taken)
      .when(speak("a"), wait(T1 - 1), speak("a"), wait(T1 - 1))
      .thenForwards("a", "a")
      .thenSends();
  });

  test("6.3.4.4.3: T1 ends the grant", () => {
    given(...taken)
      .when(wait(T1))
      .thenSends(...idleToBoth)
      .thenReports("released a");
  });

  test("6.3.4.4.4: T2 runs from the first speech, and revokes", () => {
    given(...taken, wait(3000), speakFor("a", 29))
      .when(wait(999))
      .thenSends();
    given(...taken, wait(3000), speakFor("a", 29))
      .when(wait(1000))
      .thenSends("a: revoke 2")
      .thenReports("revoked a 2");
  });

  test("6.3.4.4.6: Floor Release ends the grant", () => {
    given(...taken)
      .when(release("a"))
      .thenSends(...idleToBoth)
      .thenReports("released a");
  });

  test("6.3.4.4.8: the talker's repeated request is granted the time that is left", () => {
    const { floor } = given(...taken, speakFor("a", 10))
      .when(request("a"))
      .thenSends("a: granted")
      .thenReports();
    expect(floor.sent[0][1]).toMatchObject({ duration: 20 });
  });

  test("6.3.4.4.11: the talker's leaving ends the grant, and a listener's does not", () => {
    given(...taken, join("c"))
      .when(leave("a", "c"))
      .thenSends("b: idle")
      .thenReports("released a");
    given(...taken)
      .when(leave("b"), speak("a"))
      .thenSends()
      .thenForwards("a");
  });

  test("a talker who becomes receive-only is revoked", () => {
    given(...taken)
      .when(forbid("a"))
      .thenSends("a: revoke 3");
  });
});

describe("G: pending Floor Revoke", () => {
  test("6.3.4.5.3, 6.3.5.6.3: speech is forwarded and T8 repeats the revoke until T3 ends the grant", () => {
    given(...revoking)
      .when(speak("a"), wait(T3))
      .thenForwards("a")
      .thenSends("a: revoke 2", "a: revoke 2", ...idleToBoth);
  });

  test("6.3.4.5.4: Floor Release ends the grant and the repeats", () => {
    given(...revoking)
      .when(release("a"), wait(T8))
      .thenSends(...idleToBoth);
  });

  test("6.3.5.6: the talker cannot ask again, and others are denied", () => {
    given(...revoking)
      .when(request("a"), request("b"))
      .thenSends("b: deny 1");
  });
});

describe("U: not permitted", () => {
  test("6.3.5.4.4: a request for a taken floor is denied", () => {
    given(...taken, join("r"))
      .when(request("b"), request("r"))
      .thenSends("b: deny 1", "r: deny 5");
  });

  test("6.3.5.3, 6.3.5.4: Floor Release is answered with the state", () => {
    given(...idle)
      .when(release("b"))
      .thenSends("b: idle");
    given(...taken)
      .when(release("b"), speak("a"))
      .thenSends("b: taken a")
      .thenForwards("a");
  });

  test("6.3.5: a Floor Release that asks for it is acknowledged, with its Track Info", () => {
    const trackInfo = { queueing: false, participantType: "x", references: [1] };
    const { floor } = given(...taken).when(release("a", { ackRequired: true, trackInfo }));
    expect(floor.sent[0]).toEqual(["a", { type: "ack", ssrc: 7, source: 2, messageType: 4, trackInfo }]);
  });

  test("8.1.4: messages that only a server sends, and stray acknowledgements, change nothing", () => {
    given(...taken)
      .when(send("b", "idle"), send("b", "granted"), send("a", "ack"))
      .thenSends()
      .thenReports();
  });

  test("6.3.5.4.6, 6.3.5.7.3: speech is dropped and revoked, and T8 gives up after three", () => {
    given(...taken)
      .when(speak("b"), speak("b"), wait(3 * T8))
      .thenForwards()
      .thenSends("b: revoke 3", "b: revoke 3", "b: revoke 3", "b: taken a");
  });

  test("6.3.5.7.4: Floor Release ends the revoking", () => {
    given(...taken, speak("b"))
      .when(release("b"), wait(3 * T8))
      .thenSends("b: taken a");
  });

  test("6.3.5.7: a radio that talks into an idle floor is revoked, and may ask at once", () => {
    given(...idle)
      .when(speak("a"), request("a"), wait(T8), speak("a"))
      .thenSends("a: revoke 3", "a: granted", "b: taken a")
      .thenForwards("a");
  });

  test("Deny and Revoke carry no Floor Indicator, which the MCOP client cannot take", () => {
    const { floor } = given(...taken).when(request("b"), speak("b"));
    expect(floor.sent.map(([, message]) => "indicator" in message)).toEqual([false, false]);
  });
});
