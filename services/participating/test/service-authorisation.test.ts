import { readInfo, settingsPart } from "@mcptt/mcptt";
import { header } from "@mcptt/sip";
import { expect, test } from "vitest";
import { ANN, givenAnsweredCall, givenSignedIn, givenUser, RADIO, radio } from "./fixture.ts";

const manual = [settingsPart([{ clientId: "c1", answerMode: "manual" }])];

test("7.3.3: a good token binds MCPTT ID, client ID and public identity, and is stored nowhere", async () => {
  const user = givenUser();
  const { sent, messages, events } = await user.whenSignsIn();
  expect(sent).toEqual(["200"]);
  expect(header(messages[0], "expires")).toBe("4294967295");
  expect(user.scenario.state.bindings.get("c1")).toMatchObject({
    publicId: RADIO,
    answerMode: "automatic",
    entityTag: header(messages[0], "sip-etag"),
  });
  expect(JSON.stringify(events)).not.toContain(ANN);
});

test.each([
  ["a forged token", "forged", {}],
  ["another user's token", "sip:bob@mcptt.test", {}],
  ["a token from another's radio", ANN, { publicId: "sip:radio-2@mcptt.test" }],
  ["a disabled user's token", ANN, { disabled: true }],
])("7.3.3: %s is refused with 101", async (_, accessToken, profile) => {
  const outcome = await givenUser(profile).whenPublishes({ info: { accessToken, clientId: "c1", requestUri: ANN } });
  expect(outcome).toMatchObject({ sent: ["403/101 by 7.3.3"], events: [] });
});

test("7.3.3: a second client is told of the first, and one too many gets 164", async () => {
  const user = await givenSignedIn();
  expect(readInfo((await user.whenSignsIn("c2", "r2")).messages[0])).toEqual({ multipleDevices: true });
  expect((await user.whenSignsIn("c3", "r3")).sent).toEqual(["486/164 by 7.3.3"]);
  expect((await user.whenSignsIn("c2", "r3")).sent).toEqual(["200"]);
});

test("7.3.3: a new client ID on the same registration replaces the old one", async () => {
  const user = await givenSignedIn();
  const { signals } = await user.whenSignsIn("c2", "r1");
  expect(signals).toMatchObject([{ $case: "clientUnbound", value: { clientId: "c1" } }]);
  expect([...user.scenario.state.bindings.keys()]).toEqual(["c2"]);
});

test("7.3.4: settings need a binding, and must be the user's own", async () => {
  expect((await givenUser().whenPublishes({ parts: manual, info: { requestUri: ANN } })).sent).toEqual([
    "404/141 by 7.3.4",
  ]);
  const user = await givenSignedIn();
  expect((await user.whenPublishes({ parts: manual, info: { requestUri: "sip:bob@mcptt.test" } })).sent).toEqual([
    "403 by 7.3.4",
  ]);
  expect((await user.whenPublishes({ parts: manual, info: { requestUri: ANN } })).sent).toEqual(["200"]);
  expect(user.scenario.state.bindings.get("c1")?.answerMode).toBe("manual");
});

test("RFC 3903 6: a refresh keeps the settings and retires its entity tag", async () => {
  const user = givenUser();
  const headers = { "sip-if-match": header((await user.whenSignsIn()).messages[0], "sip-etag") };
  expect((await user.whenPublishes({ headers })).sent).toEqual(["200"]);
  expect(user.scenario.state.bindings.get("c1")?.answerMode).toBe("automatic");
  expect((await user.whenPublishes({ headers })).sent).toEqual(["412 by RFC 3903 6 3"]);
  expect((await user.whenPublishes({})).sent).toEqual(["400"]);
});

test("RFC 3903 6: a publication that is not refreshed expires", async () => {
  const user = givenUser();
  await user.whenPublishes({ info: { accessToken: ANN, clientId: "c1" }, headers: { expires: 600 } });
  expect((await user.scenario.whenTimePasses(599_999)).events).toEqual([]);
  expect((await user.scenario.whenTimePasses(1)).signals).toMatchObject([{ $case: "clientUnbound" }]);
});

test("7.3.5: log-off ends the binding, the affiliations and the client's calls", async () => {
  const user = await givenAnsweredCall();
  await user.whenClientSends(user.ok, "ACK", 1);
  const { id, entityTag } = user.scenario.state.bindings.get("c1") ?? {};
  const { sent, signals } = await user.whenPublishes({ headers: { expires: 0, "sip-if-match": entityTag } });
  expect(sent).toEqual(["BYE", "BYE", "200"]);
  expect(signals).toEqual([{ $case: "clientUnbound", value: { clientId: "c1", binding: id } }]);
  expect((await user.whenCalls()).sent).toEqual(["404/141 by 10.1.1.3.1.1 2"]);
});

test("7.3.2: a token in REGISTER binds without settings, until that registration ends", async () => {
  const { scenario, whenInvited } = givenUser();
  await scenario.whenSignal({ $case: "tokenRegistered", value: { clientId: "c1", flow: radio().flow } });
  expect((await whenInvited()).sent).toEqual(["480/146 by 10.1.1.3.2"]);
  await scenario.whenSignal({ $case: "registrationEnded", value: { registration: "another" } });
  expect(scenario.state.bindings.size).toBe(1);
  await scenario.whenSignal({ $case: "registrationEnded", value: { registration: "r1" } });
  expect(scenario.state.bindings.size).toBe(0);
});

test("an administrator's order logs off the sign-in that it names, and its repeat no later one", async () => {
  const user = await givenSignedIn();
  const value = { bindings: [user.scenario.state.bindings.get("c1").id], by: "olga" };
  const when = async () => (await user.scenario.whenSignal({ $case: "signOutOrder", value })).events;
  expect(await when()).toEqual([
    { $case: "clientLoggedOff", value: { clientId: "c1", reason: "signed out", by: "olga" } },
  ]);
  await user.whenSignsIn();
  expect(await when()).toEqual([]);
});
