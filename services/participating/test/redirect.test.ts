import { infoPart, readInfo } from "@mcptt/mcptt";
import { expect, test } from "vitest";
import { ANN, givenSignedIn } from "./fixture.ts";

const INCIDENT = "sip:incident@mcptt.test";
const movedTo = (contact: string) => ({
  headers: { contact: `<${contact}>` },
  parts: [infoPart({ requestUri: INCIDENT, sessionType: "chat" })],
});
const MOVED = movedTo("sip:controlling@mcptt.test");

test("6.3.2.1.10: a 302 sends the same INVITE again, for the group and session type that it names", async () => {
  const user = await givenSignedIn();
  const [first] = (await user.whenCalls()).messages;
  const { messages, outgoing } = await user.whenAnswered(first, 302, MOVED);
  const [again] = messages;
  expect([again.headers, again.parts[0]]).toEqual([first.headers, first.parts[0]]);
  expect(readInfo(again)).toEqual({ requestUri: INCIDENT, sessionType: "chat", callingUserId: ANN, clientId: "c1" });
  expect(outgoing).toMatchObject([
    { to: `controlling/group/${INCIDENT}`, payload: { value: { sourceHost: "127.0.0.5" } } },
  ]);
  expect((await user.whenAnswered(again, 200)).sent).toEqual(["200"]);
});

test("a loop of redirects ends with 482", async () => {
  const user = await givenSignedIn();
  let outcome = await user.whenCalls();
  for (let redirects = 0; redirects < 4; redirects++)
    outcome = await user.whenAnswered(outcome.messages[0], 302, MOVED);
  expect(outcome.sent).toEqual(["482 by 6.3.2.1.10"]);
});

test("a redirect to a server that we do not know is not followed", async () => {
  const user = await givenSignedIn();
  const [first] = (await user.whenCalls()).messages;
  expect((await user.whenAnswered(first, 302, movedTo("sip:controlling@stranger.test"))).sent).toEqual([
    "404/142 by 6.3.2.1.10",
  ]);
});
