import type { McpttInfo, Referral } from "@mcptt/mcptt";
import type { ClientGroups } from "@mcptt/proto/affiliation";
import type { UserProfile } from "@mcptt/proto/directory";
import type { Anchor, Directory, Reservation, Router, TokenCheck, TokenVerifier } from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";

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
