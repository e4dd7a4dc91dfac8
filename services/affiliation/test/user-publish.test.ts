import { ICSI, mediaTypes, presencePart } from "@mcptt/mcptt";
import { header, MAX_EXPIRES, textPart } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import {
  about,
  answerOf,
  perGroup,
  perUser,
  pIdOf,
  presenceRequest,
  requestsIn,
  trustedPeer,
  uri,
} from "./messages.ts";
import { givenAffiliated, peerOf, World } from "./world.ts";

const tagOf = ({ messages }) => header(messages[0], "sip-etag");
const published = (outcome) => requestsIn(outcome, "PUBLISH").map(({ toUri }) => toUri);
const terminating = (caller?: string) =>
  presenceRequest("PUBLISH", "terminating", "partner", {
    parts: [about("ann", caller), perUser("ann", "ann1", ["fire"])],
  });

describe("9.2.2.2.3: who may publish", () => {
  test("condition 3: the service must be MCPTT", async () => {
    const outcome = await new World().publish("ann1", ["fire"], { headers: { "p-asserted-service": `${ICSI}x` } });
    expect(answerOf(outcome)).toBe("403 9.2.2.2.3 condition 3");
  });

  test("2: a radio that is not signed in is unknown, though another of its user is", async () => {
    const world = new World();
    await world.logOff("ann1");
    expect(answerOf(await world.publish("ann1", ["fire"]))).toBe("404 141 9.2.2.2.3 2");
    expect(answerOf(await world.publish("stranger1", ["fire"]))).toBe("404 141 9.2.2.2.3 2");
    expect(answerOf(await world.publish("ann2", ["fire"]))).toBe("200");
  });

  test("2: a client cannot name the originator", async () => {
    const parts = [about("ann", "dispatch"), perUser("ann", "ann1", ["fire"])];
    expect(answerOf(await new World().request("bob1", "PUBLISH", { parts }))).toBe("403 9.2.2.2.3 4");
    expect(answerOf(await new World().send(terminating("ann"), peerOf("bob1")))).toBe("403 9.2.2.2.3 condition 1");
  });

  test("2: behind an IMS core the tuple id tells two sign-ins of one public ID apart", async () => {
    const world = new World();
    const parts = [about("ann"), perUser("ann", "ann1", ["fire"])];
    await world.send(presenceRequest("PUBLISH", "participating", "radio-ann", { parts }), trustedPeer);
    await world.logOff("ann2");
    await world.settle();
    expect(await world.listed("fire")).toEqual(["ann1"]);
  });

  test.each([
    ["ann", "200"],
    ["dispatch", "200"],
    ["bob", "403 9.2.2.2.3 4"],
    ["stranger", "403 9.2.2.2.3 4"],
    [undefined, "400"],
  ])("3: at the terminating identity, calling user %s gets %s", async (caller, answer) => {
    expect(answerOf(await new World().send(terminating(caller), trustedPeer))).toBe(answer);
  });

  test("4: an authorised user changes another's affiliations, and the client's entity tag still holds", async () => {
    const world = await givenAffiliated();
    const own = tagOf(await world.publish("ann1", ["fire"]));
    const proxy = tagOf(await world.publish("dispatch1", ["ems"], { tuple: "ann1" }));
    await world.settle();
    expect(world.told).toEqual({ ann1: { ems: "affiliated" } });
    expect(answerOf(await world.publish("ann1", ["ems"], { headers: { "sip-if-match": own } }))).toBe("200");
    await world.request("dispatch1", "PUBLISH", { headers: { expires: 0, "sip-if-match": proxy } });
    expect(world.told).toEqual({ ann1: { ems: "deaffiliating" } });
  });

  test("4: the right does not reach a client or a user that does not exist, and ends with the account", async () => {
    const world = new World();
    expect(answerOf(await world.publish("dispatch1", ["ems"], { tuple: "dispatch1" }))).toBe("404 141 9.2.2.2.3 12");
    const request = presenceRequest("PUBLISH", "participating", "radio-dispatch", { parts: [about("nobody")] });
    const outcome = await world.userStream("nobody").whenMessage(request, peerOf("dispatch1"));
    expect(answerOf(outcome)).toBe("404 141 9.2.2.2.3 condition 2");
    world.profiles[2].disabled = true;
    expect(answerOf(await world.publish("dispatch1", ["ems"], { tuple: "ann1" }))).toBe("403 9.2.2.2.3 4");
  });
});

describe("9.2.2.2.3: the answer", () => {
  test.each([undefined, 3600, MAX_EXPIRES - 1])("5: Expires %s is too brief", async (expires) => {
    const outcome = await new World().publish("ann1", ["fire"], { headers: { expires } });
    expect(answerOf(outcome)).toBe("423 9.2.2.2.3 5");
    expect(header(outcome.messages[0], "min-expires")).toBe("4294967295");
    expect(outcome.events).toEqual([]);
  });

  test.each([
    ["4294967295", "4294967295"],
    ["99999999999", "4294967295"],
    ["0", "0"],
  ])("6 to 8: Expires %s is granted as %s, with an entity tag", async (expires, granted) => {
    const outcome = await new World().publish("ann1", ["fire"], { headers: { expires } });
    expect([answerOf(outcome), header(outcome.messages[0], "expires")]).toEqual(["200", granted]);
    expect(tagOf(outcome)).toBeTruthy();
  });

  test("9: another entity is answered 200 and changes nothing", async () => {
    const parts = [about("ann"), perUser("bob", "bob1", ["fire"])];
    const outcome = await new World().request("ann1", "PUBLISH", { parts });
    expect([answerOf(outcome), outcome.events, outcome.messages.length]).toEqual(["200", [], 1]);
  });

  const tuples = (...ids: string[]) =>
    presencePart({ entity: uri("ann"), tuples: ids.map((id) => ({ id, affiliations: [] })) });
  test.each([
    ["no PIDF", undefined, "400"],
    ["another type", textPart("text/plain", "fire"), "415"],
    ["broken XML", textPart(mediaTypes.presence, "<presence"), "400"],
    ["no tuple", tuples(), "400"],
    ["two tuples", tuples("ann1", "ann2"), "400"],
    ["the per-group form", perGroup("ann", "ann", ["ann1"]), "400"],
    ["a long client ID", tuples("c".repeat(257)), "400"],
    ["a long group ID", perUser("ann", "ann1", ["g".repeat(256)]), "400"],
    ["a long p-id", perUser("ann", "ann1", ["fire"], "p".repeat(513)), "400"],
  ])("a body with %s changes nothing", async (_, part, answer) => {
    const outcome = await new World().request("ann1", "PUBLISH", {
      parts: part ? [about("ann"), part] : [about("ann")],
    });
    expect([answerOf(outcome), outcome.events, outcome.messages.length]).toEqual([answer, [], 1]);
  });
});

describe("RFC 3903 entity tags", () => {
  test("each PUBLISH voids the tag before it", async () => {
    const world = new World();
    const headers = { "sip-if-match": tagOf(await world.publish("ann1", ["fire"])) };
    expect(answerOf(await world.publish("ann1", ["ems"], { headers }))).toBe("200");
    expect(answerOf(await world.publish("ann1", ["fire"], { headers }))).toBe("412 RFC 3903 6 3");
  });

  test("a tag is one, and is for its own tuple", async () => {
    const world = new World();
    const tag = tagOf(await world.publish("ann1", ["fire"]));
    expect(answerOf(await world.publish("ann1", [], { headers: { "sip-if-match": `${tag}, x` } }))).toBe("400");
    expect(answerOf(await world.publish("ann1", [], { tuple: "ann2", headers: { "sip-if-match": tag } }))).toBe("400");
  });

  test("a refresh moves the expiry and tells nobody", async () => {
    const world = await givenAffiliated();
    const headers = { "sip-if-match": tagOf(await world.publish("ann1", ["fire"])) };
    await world.settle();
    await world.wait(5000);
    const outcome = await world.request("ann1", "PUBLISH", { headers, parts: [] });
    expect([answerOf(outcome), outcome.messages.length]).toEqual(["200", 1]);
    expect(world.ann.state.clients.get("ann1").groups.get(uri("fire"))).toEqual({
      status: "affiliated",
      expiresAt: world.ann.now + MAX_EXPIRES * 1000,
    });
  });

  test("the tag outlives a refusal by every owner, and ends with Expires 0", async () => {
    const world = new World();
    const first = tagOf(await world.publish("ann1", ["closed"]));
    await world.settle();
    const removal = await world.request("ann1", "PUBLISH", { headers: { expires: 0, "sip-if-match": first } });
    expect(answerOf(removal)).toBe("200");
    const headers = { "sip-if-match": tagOf(removal) };
    expect(answerOf(await world.publish("ann1", ["fire"], { headers }))).toBe("412 RFC 3903 6 3");
  });
});

describe("9.2.2.2.3: the list of groups", () => {
  test("14a, 17 to 19: kept, dropped and new groups, with the p-id echoed", async () => {
    const world = await givenAffiliated("fire", "ems");
    const outcome = await world.publish("ann1", ["fire", "police", "police"], { pId: "p<1>" });
    expect(world.told).toEqual({ ann1: { fire: "affiliated", ems: "deaffiliating", police: "affiliating" } });
    expect(pIdOf(world.notifies.at(-1))).toBe("p<1>");
    expect(published(outcome)).toEqual([uri("ems"), uri("police")]);
  });

  test("14a i B, 17c: a deaffiliating group that is listed again is affiliating", async () => {
    const world = await givenAffiliated("fire");
    await world.publish("ann1", []);
    await world.publish("ann1", ["fire"]);
    expect(world.told).toEqual({ ann1: { fire: "affiliating" } });
    await world.settle();
    expect([world.told, await world.listed("fire")]).toEqual([{ ann1: { fire: "affiliated" } }, ["ann1"]]);
  });

  test("14a ii B: a deaffiliating group lasts twice timer F", async () => {
    const world = await givenAffiliated("fire");
    await world.publish("ann1", []);
    await world.wait(63_999);
    expect(world.told).toEqual({ ann1: { fire: "deaffiliating" } });
    await world.wait(1);
    expect(world.told).toEqual({ ann1: {} });
  });

  test("14a iii, 17b: an expired group that is listed again is new, even when its timer is late", async () => {
    const world = await givenAffiliated("fire");
    world.ann.now += MAX_EXPIRES * 1000;
    const outcome = await world.publish("ann1", ["fire"]);
    expect(world.ann.state.clients.get("ann1").groups.get(uri("fire")).status).toBe("affiliating");
    expect(published(outcome)).toEqual([uri("fire")]);
  });

  test("14b, 14c: N2 counts different groups across clients, and takes none that is held", async () => {
    const world = await givenAffiliated("fire", "ems");
    await world.publish("ann2", ["police", "rescue", "fire"]);
    await world.settle();
    expect(world.told.ann2).toEqual({ police: "affiliated", fire: "affiliated" });
    await world.publish("ann1", ["rescue", "fire", "ems"]);
    expect(world.told.ann1).toEqual({ fire: "affiliated", ems: "affiliated" });
  });

  test("14b: a group that is given up makes room at once", async () => {
    const world = await givenAffiliated("fire", "ems", "police");
    await world.publish("ann1", ["rescue", "fire", "ems"]);
    expect(world.told.ann1).toMatchObject({ police: "deaffiliating", rescue: "affiliating" });
  });

  test.each([
    ["with PIDF", [about("ann"), perUser("ann", "ann1", ["fire"])]],
    ["without PIDF or entity tag", [about("ann")]],
  ])("15: Expires 0 %s withdraws that client alone", async (_, parts) => {
    const world = await givenAffiliated("fire", "ems");
    await world.publish("ann2", ["fire"]);
    await world.settle();
    await world.request("ann1", "PUBLISH", { headers: { expires: 0 }, parts });
    expect(world.told).toEqual({ ann1: { fire: "deaffiliating", ems: "deaffiliating" }, ann2: { fire: "affiliated" } });
    await world.settle();
    expect(world.told).toEqual({ ann2: { fire: "affiliated" } });
    expect([await world.listed("fire"), await world.listed("ems")]).toEqual([["ann2"], []]);
  });

  test("15: another user must say which client withdraws", async () => {
    const world = await givenAffiliated("fire");
    expect(answerOf(await world.request("dispatch1", "PUBLISH", { headers: { expires: 0 } }))).toBe("400");
  });
});

describe("limits", () => {
  test("a user has at most 32 clients", async () => {
    const world = new World();
    for (let n = 0; n < 32; n++) expect(answerOf(await world.publish("ann1", [], { tuple: `t${n}` }))).toBe("200");
    expect(answerOf(await world.publish("ann1", [], { tuple: "t32" }))).toBe("403 9.2.2.2.3 12");
    expect(answerOf(await world.publish("ann1", ["fire"], { tuple: "t31" }))).toBe("200");
  });

  const groups = (prefix: string, count: number) => Array.from({ length: count }, (_, n) => `${prefix}${n}`);

  test("groups that owners have not let go of cannot pile up", async () => {
    const world = new World();
    world.profiles[0].maxAffiliations = 256;
    for (const prefix of "ab") expect(answerOf(await world.publish("ann1", groups(prefix, 256)))).toBe("200");
    expect(answerOf(await world.publish("ann1", ["fire"]))).toBe("503");
    expect(answerOf(await world.publish("ann1", []))).toBe("200");
  });

  test("all of a user's entries fit a NOTIFY", async () => {
    const world = new World();
    world.profiles[0].maxAffiliations = 300;
    const long = groups("g".repeat(230), 300);
    expect(answerOf(await world.publish("ann1", long))).toBe("200");
    expect(answerOf(await world.publish("ann2", long))).toBe("413");
  });
});
