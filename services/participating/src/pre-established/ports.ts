import { ifAvailable, type RequestInput, type Reservation } from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";
import type { Facts, Sources } from "../facts.ts";
import { addressedBinding } from "../service-authorisation/binding.ts";
import { isEstablishment } from "../session-identity.ts";
import type { User } from "../user.ts";
import { checkEstablishment } from "./establish.ts";
import { idleSession, offerFor } from "./incoming.ts";
import { callLegOf, RADIO_LEG } from "./media-sessions.ts";
import { referredSession } from "./refer.ts";
import type { PreEstablished } from "./state.ts";
import { sessionInMedia } from "./upkeep.ts";

type Ports = Promise<Reservation | undefined> | undefined;

/** An idle session holds the radio's two ports only; each call reserves two more. */
const reserveCall = ({ relays }: Sources, session: PreEstablished): Ports =>
  ifAvailable(relays.reserve([callLegOf(session)], session.anchor));

/** For a new session, or for an invitation that an idle one can carry. Any other INVITE needs none here. */
export function portsForInvite(sources: Sources, user: User, input: RequestInput, facts: Facts): Ports {
  const { request } = input;
  if (isEstablishment(sources.router, request.uri)) {
    checkEstablishment(user, input, facts, sources.router.domain);
    return sources.relays.reserve([RADIO_LEG]);
  }
  const binding =
    user.preEstablished.size > 0 && sources.isTerminating(request.uri) && addressedBinding(user, facts.info ?? {});
  const session = binding && idleSession(user, binding.clientId);
  // An invitation does not wait for a media process that is away: it goes on demand.
  if (!session || !offerFor(session, request) || !sources.relays.isUp(session.anchor)) return undefined;
  return reserveCall(sources, session);
}

export function portsForRefer(sources: Sources, user: User, refer: SipMessage): Ports {
  const session = referredSession(user, refer);
  return session && !session.carried ? reserveCall(sources, session) : undefined;
}

/** For a session whose media process is lost. The signal comes again for as long as the session has not moved. */
export function portsForMove({ relays }: Sources, user: User, mediaSession: string): Ports {
  const session = sessionInMedia(user, mediaSession);
  return session && ifAvailable(relays.reserve([RADIO_LEG, ...(session.carried ? [callLegOf(session)] : [])]));
}
