import { expect, test } from "vitest";
import { givenGroup, id, RING_TIME } from "../../controlling/test/fixture.ts";
import { happeningsOf } from "../src/history/happenings.ts";

/** The real controlling function's events, so that a change in how it records a dialog shows here. */
function recorded() {
  const group = givenGroup();
  const log = [];
  const note = async (outcome: Promise<{ events: object[] }>) =>
    log.push(...(await outcome).events.map((event) => ({ at: 0, event })));
  const ladderOf = (name: string) =>
    happeningsOf(log)
      .filter(({ from, to }) => from === id(name) || to === id(name))
      .map(({ from, status, method }) =>
        [from === "controlling" ? "<" : ">", status, method].filter(Boolean).join(" "),
      );
  return { group, note, ladderOf };
}

test("a member who refuses, one who never answers, and the caller whom that leaves alone", async () => {
  const { group, note, ladderOf } = recorded();
  await note(group.whenCalledBy("ann"));
  await note(group.whenAnswers("bob", 486));
  await note(group.scenario.whenTimePasses(RING_TIME));
  expect(["ann", "bob", "cat"].map(ladderOf)).toEqual([
    ["> INVITE", "< 486 INVITE"],
    ["< INVITE", "> 486 INVITE"],
    ["< INVITE", "< CANCEL"],
  ]);
});

test("a re-INVITE that meets glare, and a member whom the server removes", async () => {
  const { group, note, ladderOf } = recorded();
  await note(group.whenCalledBy("ann"));
  for (const name of ["bob", "cat"]) await note(group.whenAnswers(name));
  const { session, node } = group.scenario.state.call.anchor;
  const moved = group.scenario.whenSignal({ $case: "mediaLost", value: { session, node } });
  await note(moved);
  const { callId } = group.invitations.get("bob");
  await note(
    group.whenAnswers(
      "bob",
      491,
      {},
      (await moved).messages.find((one) => one.callId === callId),
    ),
  );
  group.affiliated.splice(group.affiliated.indexOf("bob"), 1);
  await note(group.whenAffiliationsChange("bob"));
  expect(ladderOf("bob")).toEqual(["< INVITE", "> 200 INVITE", "< INVITE", "> 491 INVITE", "< BYE"]);
});
