import { documentListPart } from "@mcptt/mcptt";
import { Group, UserProfile } from "@mcptt/proto/directory";
import { Flow } from "@mcptt/proto/sip";
import { Scenario } from "@mcptt/runtime/testing";
import { createRequest, createResponse, header } from "@mcptt/sip";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clientList } from "../src/sign-in/openid/clients.ts";
import { documentAt } from "../src/xcap/paths.ts";
import { watcherAggregate } from "../src/xcap/subscription/aggregate.ts";

const USER = "sip:engine@mcptt.test";
const PATH = "org.openmobilealliance.groups/global/byGroupID/sip:fire@mcptt.test";
const radio = { address: "", flow: Flow.create({ aor: USER, registration: "r" }) };
const changed = { $case: "documentsChanged", value: { position: 1 } } as const;

function given() {
  const world = { tag: "one", disabled: false };
  const view = {
    user: async () => ({ name: "", profile: UserProfile.create({ id: USER, publicId: USER, ...world }) }),
    group: async () => ({ name: "", document: Group.create(), members: new Set([USER]) }),
    memberships: async () => [],
  };
  const sources = {
    xcapRoot: "https://x/",
    currentView: async () => view,
    library: { read: async () => ({ entityTag: world.tag }) },
  };
  const scenario = new Scenario(watcherAggregate(sources), USER);
  let cseq = 0;
  const subscribe = (expires: number, toTag = "", parts = [documentListPart(PATH)]) => {
    const headers = { event: "xcap-diff", expires, contact: "<sip:a@127.0.0.1>", "p-asserted-identity": `<${USER}>` };
    const line = {
      method: "SUBSCRIBE",
      uri: "sip:participating@mcptt.test",
      callId: "c",
      fromUri: USER,
      fromTag: "f",
      toUri: USER,
      toTag,
      cseq: ++cseq,
    };
    return scenario.whenMessage(createRequest(line, { headers, parts }), radio);
  };
  const answer = ({ messages }) => scenario.whenMessage(createResponse(messages.at(-1), 200), radio);
  return { world, scenario, subscribe, answer };
}

const news = ({ messages }) => /<document sel="[^"]*" (.*?)\/>/.exec(messages.at(-1).parts[0].content.toString())?.[1];
const stateOf = ({ messages }) => header(messages.at(-1), "subscription-state");

test("RFC 5875 4.7: changes behind an unanswered NOTIFY become one, from the entity tag that was last told", async () => {
  const { world, scenario, subscribe, answer } = given();
  const first = await subscribe(60);
  expect([first.sent, news(first)]).toEqual([["200", "NOTIFY"], 'new-etag="one"']);
  for (const tag of ["two", "three"]) {
    world.tag = tag;
    expect((await scenario.whenSignal(changed)).sent).toEqual([]);
  }
  const second = await answer(first);
  expect(news(second)).toBe('previous-etag="one" new-etag="three"');
  await answer(second);
  expect(await scenario.whenSignal(changed)).toMatchObject({ sent: [], events: [] });
});

test("a change that no signal brought, because it raced the SUBSCRIBE, is found a second later", async () => {
  const { world, scenario, subscribe, answer } = given();
  await answer(await subscribe(60));
  world.tag = "two";
  expect(news(await scenario.whenTimePasses(1000))).toBe('previous-etag="one" new-etag="two"');
  expect((await scenario.whenTimePasses(1000)).events).toEqual([]);
});

test("RFC 6665 4.2.1: a refresh without a list is told everything again, and then it expires", async () => {
  const { scenario, subscribe, answer } = given();
  const first = await subscribe(60);
  await answer(first);
  const refreshed = await subscribe(30, first.messages[0].toTag, []);
  expect(news(refreshed)).toBe('new-etag="one"');
  await answer(refreshed);
  expect(stateOf(await scenario.whenTimePasses(30_000))).toBe("terminated;reason=timeout");
});

test("RFC 6665 4.2.2: a user who is disabled loses its subscriptions, and gets no more", async () => {
  const { world, scenario, subscribe, answer } = given();
  await answer(await subscribe(60));
  world.disabled = true;
  expect(stateOf(await scenario.whenSignal(changed))).toBe("terminated;reason=rejected");
  expect((await subscribe(60)).sent).toEqual(["404/141 by RFC 6665 4.2.1.1"]);
});

test("any path names a document or none, and never throws", () => {
  const start = PATH.replace(/[^/]+$/, "");
  const ends = fc.tuple(fc.constantFrom("", "sip:", "sip%3Aa%40b", "%"), fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(ends, (end) => [undefined, "group"].includes(documentAt(start + end.join(""))?.kind)),
    { seed: 4825 },
  );
});

test("a redirect URI is https, http on loopback or an app's own", () => {
  const takes = (uri: string) => clientList.safeParse(`app=${uri}`).success;
  expect(["https://a.test/b?c=d", "http://[::1]/b", "org.example.ptt:/b"].map(takes)).toEqual([true, true, true]);
  expect(["http://a.test/b", "javascript:a", "https://a.test/#b", "b"].filter(takes)).toEqual([]);
});
