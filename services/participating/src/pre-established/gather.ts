import { readReferral } from "@mcptt/mcptt";
import { type Input, isInitialRequest, type RequestInput, type Reservation, Unavailable } from "@mcptt/runtime";
import { chooseClient } from "../calls/foreign-invitation.ts";
import { type Facts, gatherFacts, type Sources } from "../facts.ts";
import { addressedBinding } from "../service-authorisation/binding.ts";
import { isEstablishment } from "../session-identity.ts";
import type { User } from "../user.ts";
import { checkEstablishment } from "./establish.ts";
import { idleSession, offerFor } from "./incoming.ts";
import { callLegOf, RADIO_LEG } from "./media-sessions.ts";
import { referredSession } from "./refer.ts";
import { referredInvite } from "./referred-invite.ts";
import type { PreEstablished } from "./state.ts";
import { sessionInMedia } from "./upkeep.ts";

function unlessUnavailable(error: unknown): undefined {
  if (!(error instanceof Unavailable)) throw error;
}

/** An idle session holds the radio's two ports only; each call reserves two more. */
const reserveCall = ({ relays }: Sources, session: PreEstablished): Promise<Reservation | undefined> =>
  relays.reserve([callLegOf(session)], session.anchor).catch(unlessUnavailable);

/** The facts of any input, with the ports that it needs on a pre-established session. */
export async function gatherWithPorts(sources: Sources, id: string, user: User, input: Input): Promise<Facts> {
  if (input.kind === "signal" && input.signal.$case === "mediaLost") {
    const session = sessionInMedia(user, input.signal.value.session);
    // The signal comes again for as long as the session has not moved.
    const legs = session && [RADIO_LEG, ...(session.carried ? [callLegOf(session)] : [])];
    return { reservation: legs && (await sources.relays.reserve(legs).catch(unlessUnavailable)) };
  }
  if (isInitialRequest(input) && input.request.method === "REFER") return gatherForRefer(sources, id, user, input);
  const facts = await chooseClient(sources, id, user, input, await gatherFacts(sources, id, input));
  if (!isInitialRequest(input) || input.request.method !== "INVITE") return facts;
  const { request } = input;
  if (isEstablishment(sources.router, request.uri)) {
    checkEstablishment(user, input, facts, sources.router.domain);
    return { ...facts, reservation: await sources.relays.reserve([RADIO_LEG]) };
  }
  const binding =
    user.preEstablished.size > 0 && sources.isTerminating(request.uri) && addressedBinding(user, facts.info ?? {});
  const session = binding && idleSession(user, binding.clientId);
  // An invitation does not wait for a media process that is away: it goes on demand.
  if (!session || !offerFor(session, request) || !sources.relays.isUp(session.anchor)) return facts;
  return { ...facts, reservation: await reserveCall(sources, session) };
}

async function gatherForRefer(sources: Sources, id: string, user: User, input: RequestInput): Promise<Facts> {
  const referral = readReferral(input.request);
  if (referral.method !== "INVITE") return { referred: { referral } };
  const invite = referredInvite(input.request, referral);
  const session = referredSession(user, input.request);
  const [facts, reservation] = await Promise.all([
    gatherFacts(sources, id, { ...input, request: invite }),
    session && !session.carried ? reserveCall(sources, session) : undefined,
  ]);
  return { ...facts, reservation, referred: { referral, invite } };
}
