import { FloorReport, FloorReport_Kind } from "@mcptt/proto/bus";
import { type SessionUpdate, SyncResult } from "@mcptt/proto/media";
import { Anchors } from "@mcptt/runtime";
import { expect, test } from "vitest";
import { callSessions, followCall } from "../src/anchoring/call-sessions.ts";
import { givenGroup } from "./fixture.ts";

/** How many implicit floor requests a new owner of the call passes to media. */
async function implicitRequestsAtTakeOver(state) {
  const updates: SessionUpdate[] = [];
  const sync = async (update: SessionUpdate) => updates.push(update) && SyncResult.SYNC_RESULT_APPLIED;
  const nodes = { onChange() {}, takingCalls: () => [], get: () => ({ incarnation: "a", sync }) };
  const anchors = new Anchors(callSessions, nodes, undefined, console);
  await followCall(anchors, "group", { id: "g", state, version: 9, ownership: new AbortController().signal });
  anchors.stop();
  return updates.flatMap(({ legs }) => legs).filter(({ implicitRequest }) => implicitRequest).length;
}

test("a new owner makes the initiator's implicit floor request, unless media has reported a grant", async () => {
  const group = givenGroup({ members: { ann: {}, bob: {} } });
  await group.whenCalledBy("ann", { floor: { implicitRequest: true, granted: true } });
  await group.whenAnswers("bob");
  expect(await implicitRequestsAtTakeOver(group.scenario.state)).toBe(1);
  const { session } = group.scenario.state.call.anchor;
  const value = FloorReport.create({ session, kind: FloorReport_Kind.KIND_GRANTED });
  await group.scenario.whenSignal({ $case: "floorReport", value });
  expect(await implicitRequestsAtTakeOver(group.scenario.state)).toBe(0);
});
