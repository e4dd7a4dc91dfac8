import { filterPart, readPresence } from "@mcptt/mcptt";
import { GroupStatus } from "@mcptt/proto/bus";
import { Flow } from "@mcptt/proto/sip";
import { createResponse, header, parseMessage, serialiseMessage } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { groupStream } from "../src/group/state.ts";
import { GROUPS } from "../src/subject.ts";
import { about, answerOf, perGroup, presenceRequest, requestsIn, uri } from "./messages.ts";
import { World } from "./world.ts";

function givenGroup(transport = "udp") {
  const world = new World();
  const document = world.documents.get(uri("fire"));
  document.allow = ["getting-affiliation-list"];
  const stream = world.group("fire");
  const peer = { address: "", flow: Flow.create({ trusted: true, transport }) };
  const send = (method, user, part, headers = {}) =>
    stream.whenMessage(
      presenceRequest(method, "controlling", "partner", { headers, parts: [about("fire", user), part] }),
      peer,
    );
  return {
    world,
    document,
    stream,
    publish: (user, clients) => send("PUBLISH", user, perGroup("fire", user, clients)),
    subscribe: (user = "bob", headers = {}, entity = "fire") =>
      send("SUBSCRIBE", user, filterPart({ entity: uri(entity) }), headers),
    /** Answers the NOTIFY of an outcome, and gives it as it is read from the wire. */
    async notified(outcome) {
      const [notify] = requestsIn(outcome, "NOTIFY");
      await stream.whenMessage(createResponse(notify, 200), peer);
      return parseMessage(serialiseMessage({ ...notify, via: ["SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK1"] }));
    },
    crowd(size) {
      for (let n = 0; n < size; n++) {
        const value = {
          user: uri(`crew-${n}`),
          clients: [`urn:uuid:${crypto.randomUUID()}`],
          expiresAt: stream.now + 1e9,
          entityTag: "",
        };
        stream.state = groupStream(GROUPS).evolve(stream.state, { $case: "memberAffiliated", value });
      }
    },
  };
}

describe("9.2.2.3.9", () => {
  test.each([
    ["403 9.2.2.3.9 condition 5", (owner) => owner.subscribe("bob", {}, "ems")],
    ["423 9.2.2.3.9 3", (owner) => owner.subscribe("bob", { expires: 3600 })],
    ["423 9.2.2.3.9 3", (owner) => owner.subscribe("bob", { expires: undefined })],
    ["403 9.2.2.3.9 4", (owner) => owner.world.documents.delete(uri("fire")) && owner.subscribe()],
    ["403 9.2.2.3.9 4", (owner) => Object.assign(owner.document, { disabled: true }) && owner.subscribe()],
    ["403 9.2.2.3.9 5", (owner) => owner.subscribe("dispatch")],
    ["403 9.2.2.3.9 5", (owner) => Object.assign(owner.document, { allow: [] }) && owner.subscribe()],
  ])("%s changes nothing (%#)", async (answer, ask) => {
    const outcome = await ask(givenGroup());
    expect([answerOf(outcome), outcome.events]).toEqual([answer, []]);
  });
});

describe("9.2.2.3.10", () => {
  test("a burst of changes is one NOTIFY, with expires", async () => {
    const owner = givenGroup();
    await owner.notified(await owner.subscribe());
    for (const user of ["ann", "bob"]) expect(requestsIn(await owner.publish(user, ["c"]), "NOTIFY")).toEqual([]);
    const { tuples } = readPresence(await owner.notified(await owner.stream.whenTimePasses(300)));
    expect(tuples).toEqual(
      ["ann", "bob"].map((user) => ({ id: uri(user), affiliations: [{ client: "c", expires: expect.any(Number) }] })),
    );
    await owner.publish("ann", ["c"]);
    expect((await owner.stream.whenTimePasses(5000)).sent).toEqual([]);
  });

  test("an emergency is notified at once, and its repeat is not", async () => {
    const owner = givenGroup();
    await owner.notified(await owner.subscribe());
    const value = GroupStatus.create({ callOngoing: true, priority: "emergency", modifiedBy: uri("ann") });
    const notify = await owner.notified(await owner.stream.whenSignal({ $case: "groupStatus", value }));
    expect(readPresence(notify)).toMatchObject({ callOngoing: true, groupStatus: "emergency", modifiedBy: uri("ann") });
    expect((await owner.stream.whenSignal({ $case: "groupStatus", value })).sent).toEqual([]);
  });

  test.each([
    [300, "udp", undefined, true],
    [1000, "udp", undefined, false],
    [1000, "udp", "gzip;q=0", false],
    [1400, "udp", ["deflate", "GZIP"], true],
    [1400, "tcp", undefined, true],
    [1600, "tcp", "gzip", false],
  ])("%i members over %s with Accept-Encoding %s arrive: %s", async (size, transport, encoding, arrives) => {
    const owner = givenGroup(transport);
    owner.crowd(size);
    const outcome = await owner.subscribe("bob", { "accept-encoding": encoding });
    const [notify] = requestsIn(outcome, "NOTIFY");
    expect(header(notify, "subscription-state").includes("noresource")).toBe(!arrives);
    expect(readPresence(notify)?.tuples.length).toBe(arrives ? size : undefined);
    if (transport === "udp") expect(serialiseMessage(notify).length).toBeLessThan(65_000);
  });

  test("a subscription ends when its group outgrows the way to it", async () => {
    const owner = givenGroup();
    await owner.notified(await owner.subscribe());
    owner.crowd(1000);
    await owner.publish("ann", ["c"]);
    const { events } = await owner.stream.whenTimePasses(2000);
    expect(events.at(-1)).toMatchObject({ $case: "subscriptionEnded", value: { reason: "noresource" } });
  });
});
