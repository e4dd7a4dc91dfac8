import { mcpttContact } from "@mcptt/mcptt";
import type { Session } from "@mcptt/proto/participating_events";
import { type Router, required } from "@mcptt/runtime";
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
  const name = sessionNameIn(uri);
  const call = user.calls.get(name);
  return call ? sessionOf(user, call) : user.pastSessions.get(name);
}

/** No edge sees a Connect, so the identity in it is one that routes unsealed: a GRUU of the service identity (4.5). */
export const identityOnSession = ({ router }: UserDecision, session: string): string =>
  `${router.identities["pre-established"]};gr=${session}`;

/** The call that a session identity of ours names. */
export function sessionNameIn(uri: string): string {
  const { user, params } = parseUri(uri);
  return params.get("gr") ?? user;
}

/** Whether an INVITE to this URI asks for a pre-established session. */
export const isEstablishment = (router: Pick<Router, "identityOf">, uri: string): boolean =>
  router.identityOf(uri) === "pre-established" && !parseUri(uri).params.has("gr");
