import { filterPart, readPresence } from "@mcptt/mcptt";
import { header, MAX_EXPIRES } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { getAffiliated } from "../src/group/affiliated.ts";
import { groupStream } from "../src/group/state.ts";
import { GROUPS } from "../src/subject.ts";
import { about, answerOf, onlyTuple, perGroup, presenceRequest, requestsIn, trustedPeer, uri } from "./messages.ts";
import { peerOf, World } from "./world.ts";

/** The owner of `group`, as another system's server sees it. */
function givenOwner(group = "fire") {
  const world = new World();
  const stream = world.group(group);
  const send = (method, user, part, headers = {}, peer = trustedPeer) => {
    const parts = [about(group, user), ...(part ? [part] : [])];
    return stream.whenMessage(presenceRequest(method, "controlling", "partner", { headers, parts }), peer);
  };
  return {
    world,
    stream,
    send,
    publish: (user, clients, headers = {}) => send("PUBLISH", user, perGroup(group, user, clients, "p1"), headers),
    subscribe: (user, headers = {}) => send("SUBSCRIBE", user, onlyTuple(uri(user)), headers),
    async affiliated(user = "") {
      const { answers } = await getAffiliated({ questions: [{ group, user }] }, async () => stream.state, stream.now);
      return answers[0].users;
    },
  };
}

describe.each([
  ["9.2.2.3.3", "PUBLISH", (group, user) => perGroup(group, user, ["c"])],
  ["9.2.2.3.4", "SUBSCRIBE", (_, user) => onlyTuple(uri(user))],
])("%s refuses", (clause, method, body) => {
  test.each([
    ["condition 1", "403", "fire", {}, peerOf("ann1")],
    ["condition 3", "403", "fire", { "p-asserted-service": undefined }, trustedPeer],
    ["3", "423", "fire", { expires: undefined }, trustedPeer],
    ["3", "423", "unknown", { expires: 3600 }, trustedPeer],
    ["4", "403", "unknown", {}, trustedPeer],
    ["5", "403", "closed", {}, trustedPeer],
    ["5", "403", "closed", { expires: 0 }, trustedPeer],
  ])("at %s with %s (%s, %j)", async (step, status, group, headers, peer) => {
    const outcome = await givenOwner(group).send(method, "ann", body(group, "ann"), headers, peer);
    expect([answerOf(outcome), outcome.events]).toEqual([`${status} ${clause} ${step}`, []]);
    expect(header(outcome.messages[0], "min-expires")).toBe(status === "423" ? "4294967295" : undefined);
  });

  test("a request without its calling user, or without its second body", async () => {
    expect(answerOf(await givenOwner().send(method, undefined, body("fire", "ann")))).toBe("400");
    expect(answerOf(await givenOwner().send(method, "ann", undefined))).toBe("400");
  });
});

describe("9.2.2.3.3", () => {
  test("6 and 11: the entry is made, and then replaced", async () => {
    const owner = givenOwner();
    const outcome = await owner.publish("ann", ["a", "b", "a"]);
    expect([answerOf(outcome), header(outcome.messages[0], "expires")]).toEqual(["200", "4294967295"]);
    expect(await owner.affiliated()).toEqual([{ id: uri("ann"), clients: ["a", "b"] }]);
    await owner.publish("ann", ["c"]);
    expect(await owner.affiliated()).toEqual([{ id: uri("ann"), clients: ["c"] }]);
  });

  test.each([
    ["7: another entity", perGroup("ems", "ann", ["a"])],
    ["8: another user's tuple", perGroup("fire", "bob", ["a"])],
  ])("%s is answered 200 and changes nothing", async (_, part) => {
    const outcome = await givenOwner().send("PUBLISH", "ann", part);
    expect([answerOf(outcome), outcome.events]).toEqual(["200", []]);
  });

  test("10: Expires 0 removes the entry, also of one who is no longer a member", async () => {
    const owner = givenOwner();
    for (const user of ["ann", "bob"]) await owner.publish(user, ["a"]);
    owner.world.documents.delete(uri("fire"));
    expect(answerOf(await owner.publish("ann", ["a"], { expires: 0 }))).toBe("200");
    expect(await owner.affiliated()).toEqual([{ id: uri("bob"), clients: ["a"] }]);
  });

  test("RFC 3903: a refresh keeps the clients, and an old tag gets 412", async () => {
    const owner = givenOwner();
    const headers = { "sip-if-match": header((await owner.publish("ann", ["a"])).messages[0], "sip-etag") };
    expect(answerOf(await owner.send("PUBLISH", "ann", undefined, headers))).toBe("200");
    expect(await owner.affiliated(uri("ann"))).toEqual([{ id: uri("ann"), clients: ["a"] }]);
    expect(answerOf(await owner.publish("ann", ["b"], headers))).toBe("412 RFC 3903 6 3");
  });

  test("a user has at most 32 clients", async () => {
    const clients = Array.from({ length: 33 }, (_, n) => `c${n}`);
    expect(answerOf(await givenOwner().publish("ann", clients))).toBe("400");
    expect(answerOf(await givenOwner().publish("ann", clients.slice(1)))).toBe("200");
  });
});

describe("9.2.2.3.4 and 9.2.2.3.5", () => {
  test.each([{ tupleId: uri("bob") }, { tupleId: uri("ann"), entity: uri("ems") }])(
    "condition 5: the filter %j is refused",
    async (filter) => {
      expect(answerOf(await givenOwner().send("SUBSCRIBE", "ann", filterPart(filter)))).toBe(
        "403 9.2.2.3.4 condition 5",
      );
    },
  );

  test("a member's change goes to that member's subscription alone, with expiry and p-id", async () => {
    const owner = givenOwner();
    await owner.publish("bob", ["b"]);
    const internal = { address: "affiliation/user/any", flow: undefined };
    await owner.send("SUBSCRIBE", "bob", onlyTuple(uri("bob")), {}, internal);
    const { messages } = await owner.send("SUBSCRIBE", "ann", onlyTuple("sip:ann@MCPTT.test"), {}, internal);
    expect(readPresence(messages[1]).tuples).toEqual([]);
    const notifies = requestsIn(await owner.publish("ann", ["a"]), "NOTIFY");
    expect(notifies.map(({ callId }) => callId)).toEqual([messages[0].callId]);
    expect(readPresence(notifies[0])).toEqual({
      entity: uri("fire"),
      pId: "p1",
      tuples: [{ id: uri("ann"), affiliations: [{ client: "a", expires: owner.stream.now + MAX_EXPIRES * 1000 }] }],
    });
  });

  test("3: a refresh may not be brief either", async () => {
    const owner = givenOwner();
    const [{ callId, fromTag, toTag }] = (await owner.subscribe("ann")).messages;
    const refresh = presenceRequest("SUBSCRIBE", "controlling", "partner", { headers: { expires: 60 } });
    const outcome = await owner.stream.whenMessage({ ...refresh, callId, fromTag, toTag, cseq: 2 }, trustedPeer);
    expect(answerOf(outcome)).toBe("423 9.2.2.3.4 3");
  });
});

describe("6.3.6", () => {
  test("an expired entry is not affiliated", async () => {
    const owner = givenOwner();
    await owner.publish("ann", ["a"]);
    owner.stream.now += MAX_EXPIRES * 1000;
    expect([await owner.affiliated(), await owner.affiliated(uri("ann"))]).toEqual([[], []]);
  });

  test("a group holds 10,000 members", async () => {
    const owner = givenOwner();
    for (let n = 0; n < 10_000; n++) {
      const value = { user: uri(`u${n}`), clients: [`c${n}`], expiresAt: owner.stream.now + 1, entityTag: "t" };
      owner.stream.state = groupStream(GROUPS).evolve(owner.stream.state, { $case: "memberAffiliated", value });
    }
    await owner.publish("u7", [], { expires: 0 });
    expect(await owner.affiliated()).toHaveLength(9999);
    expect(await owner.affiliated(uri("u7"))).toEqual([]);
    expect(await owner.affiliated(uri("u9999"))).toEqual([{ id: uri("u9999"), clients: ["c9999"] }]);
  });
});
