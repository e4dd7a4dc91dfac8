import { mcpttContact } from "@mcptt/mcptt";
import type { Session } from "@mcptt/proto/participating_events";
import { required } from "@mcptt/runtime";
import { parseUri } from "@mcptt/sip";
import type { Call, User, UserDecision } from "./user.ts";

/** TS 24.379 4.5: the client is given a session identity of ours that stands for the controlling function's. */
export function contactOn(
  { router }: UserDecision,
  { session, clientLeg }: Pick<Call, "session" | "clientLeg">,
  leg: string,
): string {
  return mcpttContact(`sip:${session}@${router.domain}`, { isFocus: leg === clientLeg });
}

/** The controlling function's session behind a group call, once its leg has named one. */
export function sessionOf({ legs }: User, { group, serverLeg, originating, answered }: Call): Session | undefined {
  if (!group || (originating && !answered)) return undefined;
  const { remoteTarget: identity, peer } = required(legs.get(serverLeg)).dialog;
  return { group, identity, peer };
}

/** For a Request-URI that is a session identity of ours: a call that the user is in, or has lately left. */
export function sessionNamedBy(user: User, uri: string): Session | undefined {
  const name = parseUri(uri).user;
  const call = user.calls.get(name);
  return call ? sessionOf(user, call) : user.pastSessions.get(name);
}
