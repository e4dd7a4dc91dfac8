import { gzipSync } from "node:zlib";
import { type PresenceTuple, presencePart, xmlLimits } from "@mcptt/mcptt";
import type { NotifierDecision, Subscription } from "@mcptt/runtime";
import type { BodyPart } from "@mcptt/sip";
import { subjectOf } from "../subject.ts";
import { type GroupState, type MemberEntry, unexpiredEntries } from "./state.ts";

/** The selector of a roster subscription whose SUBSCRIBE had it in Accept-Encoding. */
export const GZIP = "gzip";
/** Smaller bodies stay readable in a capture. */
const ZIP_ABOVE = 4096;
/** Leaves room for the headers in one datagram. */
const MAX_DATAGRAM_BODY = 60_000;

export const tupleOf = ([id, { clients, expiresAt }]: [string, MemberEntry]): PresenceTuple => ({
  id,
  affiliations: clients.map((client) => ({ client, expires: expiresAt })),
});

interface Written {
  pId: string;
  /** Absent when our own parser would refuse it. */
  plain?: BodyPart;
  zipped?: BodyPart;
}

/** One decision writes the roster once, however many watch it. Recording a NOTIFY changes the state but not this. */
const written = new WeakMap<object, Written & Pick<GroupState, "members" | "status">>();

function write({ id, state, now }: NotifierDecision<GroupState>, pId: string): Written {
  const { callOngoing, priority: groupStatus, modifiedBy } = state.status;
  const tuples = unexpiredEntries(state, now).map(tupleOf);
  const status = !state.isAlias && { groupStatus, modifiedBy, callOngoing };
  const plain = presencePart({ entity: id, pId, tuples, ...status }, subjectOf(state).form);
  const isReadable = plain.content.length <= xmlLimits.bytes && tuples.length + 3 <= xmlLimits.children;
  return { pId, plain: isReadable ? plain : undefined };
}

/** The body of TS 24.379 9.2.2.3.10 and 9A.2.2.3.y, unless it is too large to reach the subscriber. */
export function rosterBody(
  decision: NotifierDecision<GroupState>,
  { selector, dialog }: Subscription,
  pId: string,
): BodyPart | undefined {
  const { members, status } = decision.state;
  let known = written.get(decision);
  if (known?.members !== members || known.status !== status || known.pId !== pId) {
    known = { ...write(decision, pId), members, status };
    written.set(decision, known);
  }
  let body = known.plain;
  if (body && selector === GZIP && body.content.length > ZIP_ABOVE) {
    known.zipped ??= {
      type: body.type,
      headers: [{ name: "content-encoding", value: GZIP }],
      content: gzipSync(body.content),
    };
    body = known.zipped;
  }
  return body && dialog.peer?.flow?.transport === "udp" && body.content.length > MAX_DATAGRAM_BODY ? undefined : body;
}
