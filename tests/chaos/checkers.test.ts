import { expect, test } from "vitest";
import { CHECKERS, check, PROMISED } from "./checkers/index.ts";
import { emptyHistory, type History } from "./history.ts";
import { requestRecovery } from "./recovery.ts";
import { repertoire, schedule } from "./schedule.ts";

const operation = (start: number, end: number | undefined, outcome = "done", more = {}) => ({
  ...{ lane: "lane", name: "call", media: false, start, end, outcome: end === undefined ? undefined : outcome },
  ...more,
});
const fault = (kind: string, service: string, at: number) => ({ kind, service, at, over: at + 1000 });
const invitation = (radio: string, direction: string, callId: string) => ({
  radio,
  at: 0,
  direction,
  group: "g",
  callId,
});
const response = (status: number, method = "INVITE") => ({ radio: "bob", at: 5000, method, status, retryAfter: false });

/** 30 s of one call, through a kill of the edge at 10 s and one of media at 20 s, with all the trouble that they may cause. */
function healthy(): History {
  const spoken = Array.from({ length: 300 }, (_, frame) => ({ at: frame * 100, listeners: ["bob"] }));
  const heard = spoken.flatMap(({ at }, frame) => (at >= 20_000 && at < 22_000 ? [] : { radio: "bob", at, frame }));
  const ends = [{ radio: "bob", at: 30_010, reason: "released" }];
  return {
    ...emptyHistory(2),
    faults: [fault("kill", "sip-edge", 10_000), fault("kill", "media", 20_000), fault("leave", "affiliation", 26_000)],
    operations: [
      operation(9990, 10_500, "refused"),
      operation(10_600, 11_000),
      operation(20_100, 23_100, "failed", { media: true }),
      operation(26_000, 26_900),
    ],
    responses: [{ ...response(503, "PUBLISH"), retryAfter: true }, response(412, "PUBLISH")],
    recoveries: [{ radio: "bob", transport: "tcp", at: 10_300, event: "registered" }],
    expectations: [{ at: 0, what: "bob is invited", held: true }],
    invitations: [invitation("ann", "out", "1"), invitation("bob", "in", "2")],
    calls: [{ group: "g", continuous: true, start: 0, closing: 30_000, ends, spoken, heard }],
    timers: [{ what: "TNG3", earliest: 9900, due: 10_000, fired: 12_500 }],
  } as History;
}

const unheard = ({ calls: [call] }: History, from: number, to: number) => {
  call.heard = call.heard.filter(({ at }) => at < from || at >= to);
};

const FLAWS: [checker: string, flaw: string, spoil: (history) => unknown][] = [
  ["callsStayUp", "an early BYE", (h) => (h.calls[0].ends[0].at = 15_000)],
  ["callsStayUp", "a lost dialog", (h) => (h.calls[0].ends[0].reason = "lost")],
  ["noSpeechLost", "one frame lost when an edge died", (h) => unheard(h, 10_000, 10_100)],
  ["noSpeechLost", "a frame heard twice", (h) => h.calls[0].heard.push(h.calls[0].heard.at(-1))],
  ["talkResumes", "3.6 s of silence after media died", (h) => unheard(h, 20_000, 23_500)],
  ["talkResumes", "no floor, with media well", (h) => h.operations.push(operation(1, 9, "failed", { media: true }))],
  ["nobodyInvitedTwice", "two dialogs for one call", (h) => h.invitations.push(invitation("bob", "in", "3"))],
  [
    "nobodyInvitedTwice",
    "two dialogs for the call after one that invited nobody",
    (h) =>
      h.invitations.push(
        ...["out", "out", "in", "in"].map((way, n) => invitation(way === "in" ? "bob" : "ann", way, `x${n}`)),
      ),
  ],
  [
    "nobodyInvitedTwice",
    "an old INVITE again",
    (h) => h.invitations.push(invitation("ann", "out", "4"), invitation("bob", "in", "2")),
  ],
  ["nothingForgotten", "a restored sign-in", (h) => (h.recoveries[0].event = "restored")],
  ["nothingForgotten", "a new registration on UDP", (h) => (h.recoveries[0].transport = "udp")],
  ["nothingForgotten", "a new registration with the edge well", (h) => (h.recoveries[0].at = 1000)],
  ["nothingForgotten", "an unknown dialog", (h) => h.responses.push(response(481, "BYE"))],
  ["nothingForgotten", "an unknown entity tag", (h) => h.responses.shift()],
  ["nothingForgotten", "a lost affiliation", (h) => (h.expectations[0].held = false)],
  ["requestsEndCleanly", "a 503 without Retry-After", (h) => (h.responses[0].retryAfter = false)],
  ["requestsEndCleanly", "a timeout", (h) => h.responses.push(response(408))],
  [
    "requestsEndCleanly",
    "a refusal with no fault",
    (h) => h.operations.unshift(operation(1, 9, "refused", { lane: "x" })),
  ],
  ["requestsEndCleanly", "a closed port with two replicas", (h) => (h.operations[0].outcome = "unreachable")],
  [
    "requestsEndCleanly",
    "a request that hangs",
    (h) => Object.assign(h, { replicas: 1, faults: h.faults.slice(0, 2), operations: [operation(0, undefined)] }),
  ],
  ["requestsRecover", "success after 2.1 s", (h) => (h.operations[1].end = 12_100)],
  ["leavingFailsNothing", "a 503 on SIGTERM", (h) => (h.operations[3].outcome = "refused")],
  ["timersFire", "never", (h) => (h.timers[0].fired = undefined)],
  ["timersFire", "early", (h) => (h.timers[0].fired = 9000)],
  ["timersFire", "late", (h) => (h.timers[0].fired = 13_100)],
  ["nothingLeftBehind", "a port", (h) => h.leftovers.push({ process: "media-0", counter: "legs", value: 1 })],
  ["nothingCrashes", "a bystander", (h) => h.crashes.push("media-0")],
];

test("the trouble that a fault may cause is no violation", () => expect(check(healthy(), PROMISED)).toEqual({}));

test.each(FLAWS)("%s alone finds %s", (checker, _, spoil) => {
  const history = healthy();
  spoil(history);
  expect(Object.keys(check(history, PROMISED))).toEqual([checker]);
});

test("every checker is shown to fail", () =>
  expect(new Set(FLAWS.map(([checker]) => checker))).toEqual(new Set(Object.keys(CHECKERS))));

test("recovery lasts until a refused request has succeeded, and leaves out later trouble", () => {
  const history = healthy();
  history.operations.splice(2, 0, operation(15_000, 16_000));
  expect(requestRecovery(history, history.faults[0], PROMISED.slow)).toBe(1000);
});

test("a seed decides the schedule, which has every fault before it has one twice", () => {
  const { length } = repertoire(2);
  const first = (seed: number) => {
    const faults = schedule(seed, 2);
    return Array.from({ length }, () => faults.next().value);
  };
  expect(first(7)).toEqual(first(7));
  expect(first(7)).not.toEqual(first(8));
  expect(new Set(first(7).map(({ kind, service }) => kind + service)).size).toBe(length);
});
