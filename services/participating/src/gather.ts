import { isPrivateSessionType, readInfo, readReferral } from "@mcptt/mcptt";
import { type Input, isInitialRequest, type RequestInput, type SignalInput } from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";
import { chooseClient } from "./calls/foreign-invitation.ts";
import type { Facts, Sources } from "./facts.ts";
import { affiliatesImplicitly } from "./implicit-affiliation/implicit.ts";
import { isAffiliationCommand } from "./negotiated-mode/command.ts";
import { portsForInvite, portsForMove, portsForRefer } from "./pre-established/ports.ts";
import { referredInvite } from "./pre-established/referred-invite.ts";
import type { User } from "./user.ts";

export async function gatherFacts(sources: Sources, id: string, user: User, input: Input): Promise<Facts> {
  if (input.kind === "signal") return forSignal(sources, id, user, input);
  if (!isInitialRequest(input)) return {};
  const { request } = input;
  if (request.method === "REFER") return forRefer(sources, id, user, input);
  const facts = await chooseClient(sources, id, user, input, await forRequest(sources, id, request));
  if (request.method !== "INVITE") return facts;
  return { ...facts, reservation: await portsForInvite(sources, user, input, facts) };
}

async function forRequest(sources: Sources, id: string, request: SipMessage): Promise<Facts> {
  const { directory, tokens } = sources;
  const { method, uri } = request;
  const info = readInfo(request);
  if (sources.isTerminating(uri) && info?.callingUserId && isAffiliationCommand(request)) {
    return { info, asker: await directory.user(info.callingUserId) };
  }
  // A group's invitation needs no document, so its fan-out waits for nothing.
  if (sources.isTerminating(uri) && !isPrivateSessionType(info?.sessionType)) return { info };
  const accessToken = method === "PUBLISH" ? info?.accessToken : undefined;
  const [profile, token] = await Promise.all([
    directory.user(id),
    accessToken ? tokens.verify(accessToken) : undefined,
  ]);
  const implicit = info && profile && affiliatesImplicitly(method, info, profile);
  return {
    info,
    profile,
    token,
    offered: sources.offered,
    affiliations: implicit ? await sources.affiliationsOf(id) : undefined,
  };
}

async function forRefer(sources: Sources, id: string, user: User, { request }: RequestInput): Promise<Facts> {
  const referral = readReferral(request);
  if (referral.method !== "INVITE") return { referred: { referral } };
  const invite = referredInvite(request, referral);
  const [reservation, facts] = await Promise.all([
    portsForRefer(sources, user, request),
    forRequest(sources, id, invite),
  ]);
  return { ...facts, reservation, referred: { referral, invite } };
}

async function forSignal(sources: Sources, id: string, user: User, { signal }: SignalInput): Promise<Facts> {
  switch (signal.$case) {
    case "tokenRegistered":
      return { profile: await sources.directory.user(id) };
    case "documentsChanged":
      return { profile: await sources.directory.asOf(signal.value.position).user(id) };
    case "mediaLost":
      return { reservation: await portsForMove(sources, user, signal.value.session) };
    default:
      return {};
  }
}
