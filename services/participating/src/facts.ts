import type { Referral } from "@mcptt/mcptt";
import { isPrivateSessionType, type McpttInfo, readInfo } from "@mcptt/mcptt";
import type { ClientGroups } from "@mcptt/proto/affiliation";
import type { UserProfile } from "@mcptt/proto/directory";
import type { Anchor, Reservation, Router } from "@mcptt/runtime";
import { type Directory, type Input, isInitialRequest, type TokenCheck, type TokenVerifier } from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";
import { affiliatesImplicitly } from "./implicit-affiliation/implicit.ts";
import { isAffiliationCommand } from "./negotiated-mode/command.ts";

export interface Sources {
  directory: Pick<Directory, "user"> & { asOf(position: number): Pick<Directory, "user"> };
  tokens: Pick<TokenVerifier, "verify">;
  affiliationsOf(user: string): Promise<ClientGroups[]>;
  /** The kinds of private call that this system offers. */
  offered: readonly string[];
  /** Whether a Request-URI is the terminating identity. */
  isTerminating(uri: string): boolean;
  router: Pick<Router, "identityOf" | "domain">;
  /** The media of pre-established sessions. Without `anchor`, ports are reserved in a new media session. */
  relays: { reserve(legs: string[], anchor?: Anchor): Promise<Reservation>; isUp(anchor: Anchor): boolean };
}

export interface Facts {
  info?: McpttInfo;
  profile?: UserProfile;
  /** Present when a PUBLISH has an access token. */
  token?: TokenCheck;
  /** Present when the request affiliates its sender implicitly. */
  affiliations?: ClientGroups[];
  offered?: readonly string[];
  /** Who sent an affiliation command to this user. */
  asker?: UserProfile;
  /** Ports for a pre-established session, or for a call on one. */
  reservation?: Reservation;
  /** For a REFER: what it asks for and, if that is a call, the INVITE that the other facts are about. */
  referred?: { referral: Referral; invite?: SipMessage };
}

export async function gatherFacts(sources: Sources, id: string, input: Input): Promise<Facts> {
  const { directory, tokens } = sources;
  if (input.kind === "signal" && input.signal.$case === "tokenRegistered") return { profile: await directory.user(id) };
  if (input.kind === "signal" && input.signal.$case === "documentsChanged") {
    return { profile: await directory.asOf(input.signal.value.position).user(id) };
  }
  if (!isInitialRequest(input)) return {};
  const { method, uri } = input.request;
  const info = readInfo(input.request);
  if (sources.isTerminating(uri) && info?.callingUserId && isAffiliationCommand(input.request)) {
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
