import { GroupEvent } from "@mcptt/proto/affiliation_events";
import { Flow } from "@mcptt/proto/sip";
import { createRequest, createResponse, header, textPart } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { Notifier } from "../src/signalling/notifier.ts";
import {
  allSubscriptions,
  evolveSubscriptions,
  nextSubscriptionExpiry,
  noSubscriptions,
} from "../src/signalling/subscriptions.ts";
import { Scenario } from "../src/testing/index.ts";

const radio = (user: string) => ({ address: "", flow: Flow.create({ aor: `sip:${user}@mcptt.test` }) });
const FUNCTION = { address: "service/kind/id", flow: undefined };

/** A stream that counts changes. Each NOTIFY says "COUNT ECHO SELECTOR". */
function givenNotifier() {
  let count = 0;
  let calls = 0;
  const notifier = new Notifier({
    mediaType: "text/plain",
    defaultExpires: 60,
    contact: () => "<sip:counter@mcptt.test>",
    describe: (_, { selector }, echo) => textPart("text/plain", `${count} ${echo} ${selector}`.trim()),
  });
  const stream = new Scenario(
    {
      kind: "counter",
      codec: GroupEvent,
      initial: { subscriptions: noSubscriptions },
      evolve: ({ subscriptions }, event) => ({ subscriptions: evolveSubscriptions(subscriptions, event) }),
      deadline: ({ subscriptions }) => nextSubscriptionExpiry(subscriptions),
      gather: () => undefined,
      decide(decision, input) {
        if (input.kind === "timer") notifier.expire(decision);
        else if (input.kind === "response") notifier.takeResponse(decision, input);
        else if (input.kind === "signal") {
          for (const one of allSubscriptions(decision.state.subscriptions))
            notifier.notify(decision, one, input.signal.value);
        } else if (input.request.toTag) notifier.refresh(decision, input, header(input.request, "selector"));
        else {
          const binding = header(input.request, "binding") ?? "";
          notifier.accept(decision, input, {
            topic: "count",
            selector: "",
            subscriber: input.request.fromUri,
            binding,
          });
        }
      },
    },
    "id",
  );
  const request = (line, headers, user) =>
    createRequest(
      {
        method: "SUBSCRIBE",
        uri: "sip:counter@mcptt.test",
        fromUri: `sip:${user}@mcptt.test`,
        fromTag: "theirs",
        ...line,
      },
      {
        headers: {
          event: "count",
          contact: "<sip:first@127.0.0.1>",
          "p-asserted-identity": `<sip:${user}@mcptt.test>`,
          ...headers,
        },
      },
    );
  const messagesOf = async (outcome) => (await outcome).messages;
  return {
    stream,
    held: () => allSubscriptions(stream.state.subscriptions).length,
    subscribe: (headers = {}, user = "ann", peer = radio(user)) =>
      messagesOf(stream.whenMessage(request({ callId: `call${++calls}` }, headers, user), peer)),
    refresh: ({ callId, toTag }, cseq, headers = {}, user = "ann") =>
      messagesOf(stream.whenMessage(request({ callId, toTag, cseq }, headers, user), radio(user))),
    answer: (notify, status = 200, peer = radio("ann")) =>
      messagesOf(stream.whenMessage(createResponse(notify, status), peer)),
    wait: (seconds) => messagesOf(stream.whenTimePasses(seconds * 1000)),
    change(echo = "") {
      count++;
      return messagesOf(stream.whenSignal({ $case: "changed", value: echo }));
    },
  };
}

const said = (messages) =>
  messages.map(
    (one) => one.status || `${one.cseq} ${header(one, "subscription-state")}: ${Buffer.from(one.parts[0].content)}`,
  );

describe("RFC 6665 4.2.1: SUBSCRIBE", () => {
  test("the 200 makes the dialog, and a NOTIFY follows in it", async () => {
    const route = "<sip:127.0.0.1;lr>";
    const [ok, notify] = await givenNotifier().subscribe({
      event: "Count ; x=1;id=7",
      "record-route": route,
      expires: 4294967295,
    });
    expect([ok.status, header(ok, "expires"), header(ok, "contact")]).toEqual([
      200,
      "4294967295",
      "<sip:counter@mcptt.test>",
    ]);
    expect(notify).toMatchObject({ uri: "sip:first@127.0.0.1", callId: ok.callId, fromTag: ok.toTag, toTag: "theirs" });
    expect([header(notify, "event"), header(notify, "route")]).toEqual(["count;id=7", route]);
    expect(said([notify])).toEqual(["1 active;expires=4294967295: 0"]);
  });

  test.each([
    [{ accept: "application/sdp" }, 406],
    [{ accept: ["application/sdp", "Text/*;q=0.5"] }, 200],
    [{ contact: undefined }, 400],
    [{ expires: "soon" }, 400],
    [{ event: 'count;id="a b"' }, 400],
  ])("%j gets %i", async (headers, status) => {
    const notifier = givenNotifier();
    expect([(await notifier.subscribe(headers))[0].status, notifier.held()]).toEqual([status, status === 200 ? 1 : 0]);
  });

  test("4.4.3: a fetch stores nothing", async () => {
    const notifier = givenNotifier();
    expect(said(await notifier.subscribe({ expires: 0 }))).toEqual([200, "1 terminated;reason=timeout: 0"]);
    expect(notifier.stream.state.subscriptions).toEqual(noSubscriptions);
  });

  test("a refresh moves expiry and target, and the filter if it has one", async () => {
    const notifier = givenNotifier();
    const [ok, first] = await notifier.subscribe();
    await notifier.answer(first);
    await notifier.wait(50);
    const refreshed = await notifier.refresh(ok, 2, { contact: "<sip:second@127.0.0.1>", selector: "even" });
    expect([said(refreshed), refreshed[1].uri]).toEqual([
      [200, "2 active;expires=60: 0  even"],
      "sip:second@127.0.0.1",
    ]);
    await notifier.answer(refreshed[1]);
    const again = await notifier.refresh(ok, 3);
    await notifier.answer(again[1]);
    expect(await notifier.wait(59)).toEqual([]);
    expect(said(await notifier.wait(1))).toEqual(["4 terminated;reason=timeout: 0  even"]);
    expect(notifier.stream.state.subscriptions).toEqual(noSubscriptions);
  });

  test("a refresh is refused from another user, out of order, for another id, and after the end", async () => {
    const notifier = givenNotifier();
    const [ok, first] = await notifier.subscribe();
    await notifier.answer(first);
    expect(said(await notifier.refresh(ok, 2, { expires: 0 }, "bob"))).toEqual([403]);
    expect(said(await notifier.refresh(ok, 1))).toEqual([500]);
    expect(said(await notifier.refresh(ok, 2, { event: "count;id=2" }))).toEqual([403]);
    expect(said(await notifier.refresh(ok, 2, { expires: 0 }))).toEqual([200, "2 terminated;reason=timeout: 0"]);
    expect(said(await notifier.refresh(ok, 3))).toEqual([481]);
  });

  test("a subscriber's 17th subscription ends the oldest of the same sign-in", async () => {
    const notifier = givenNotifier();
    await notifier.subscribe({ binding: "other" });
    await notifier.subscribe({}, "bob");
    const [oldest, first] = await notifier.subscribe();
    await notifier.answer(first);
    for (let n = 0; n < 14; n++) expect(await notifier.subscribe()).toHaveLength(2);
    const messages = await notifier.subscribe();
    expect(said(messages)).toEqual([200, "2 terminated;reason=rejected: 0", "1 active;expires=60: 0"]);
    expect([messages[1].callId, notifier.held()]).toEqual([oldest.callId, 17]);
  });
});

describe("RFC 6665 4.2.2: NOTIFY", () => {
  /** Answers each NOTIFY until none follows. */
  async function drain(notifier, notify) {
    const [next] = await notifier.answer(notify);
    return next ? [next, ...(await drain(notifier, next))] : [];
  }

  test("changes wait for the outstanding NOTIFY and become one", async () => {
    const notifier = givenNotifier();
    const [, first] = await notifier.subscribe();
    for (let n = 0; n < 5; n++) expect(await notifier.change()).toEqual([]);
    expect(await notifier.answer(first, 100)).toEqual([]);
    expect(said(await drain(notifier, first))).toEqual(["2 active;expires=60: 5"]);
    expect(said(await notifier.change())).toEqual(["3 active;expires=60: 6"]);
  });

  test("each echo gets a NOTIFY of its own, in order, up to the final one", async () => {
    const notifier = givenNotifier();
    const [ok, first] = await notifier.subscribe();
    for (const echo of ["", "a", "", "b", "c"]) await notifier.change(echo);
    expect(said(await notifier.refresh(ok, 2, { expires: 0 }))).toEqual([200]);
    expect(said(await drain(notifier, first))).toEqual([
      "2 active;expires=0: 5 a",
      "3 active;expires=0: 5 b",
      "4 terminated;reason=timeout: 5 c",
    ]);
    expect(notifier.held()).toBe(0);
  });

  test("a silent subscriber is owed the last 64 echoes", async () => {
    const notifier = givenNotifier();
    const [, first] = await notifier.subscribe();
    for (let n = 1; n <= 70; n++) await notifier.change(`e${n}`);
    const notifies = said(await drain(notifier, first));
    expect([notifies.length, notifies[0]]).toEqual([64, "2 active;expires=60: 70 e7"]);
  });

  test("a second answer to an earlier NOTIFY does nothing", async () => {
    const notifier = givenNotifier();
    const [, first] = await notifier.subscribe();
    for (const echo of ["a", "b"]) await notifier.change(echo);
    await notifier.answer(first);
    expect([await notifier.answer(first), await notifier.answer(first, 408), notifier.held()]).toEqual([[], [], 1]);
  });

  test.each([
    [481, 0],
    [408, 0],
    [500, 1],
  ])("%i leaves %i subscriptions", async (status, held) => {
    const notifier = givenNotifier();
    const [, first] = await notifier.subscribe();
    await notifier.change();
    expect([(await notifier.answer(first, status)).length, notifier.held()]).toEqual([held, held]);
  });

  test("between our own functions nothing waits, and a 481 to any NOTIFY ends it", async () => {
    const notifier = givenNotifier();
    const [, first] = await notifier.subscribe({}, "ann", FUNCTION);
    expect(said(await notifier.change("a"))).toEqual(["2 active;expires=60: 1 a"]);
    await notifier.answer(first, 481, FUNCTION);
    expect(notifier.held()).toBe(0);
  });
});
