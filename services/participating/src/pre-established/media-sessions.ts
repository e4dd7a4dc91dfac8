import { Leg, SessionUpdate, Settings } from "@mcptt/proto/media";
import { remoteOf, type SessionKind } from "@mcptt/runtime";
import type { PreEstablished, Side } from "./state.ts";

export const RADIO_LEG = "radio";

/** The same until a call has used it, so that refused requests hold one pair of ports between them. */
export const callLegOf = ({ callsEnded }: PreEstablished): string => `call-${callsEnded}`;

/** The radio's leg is protected for as long as its call is. */
const legOf = (id: string, { ports, media }: Side, secure = false): Leg =>
  Leg.create({ id, ports, remote: media.audio?.port ? { ...remoteOf(media, 0), secure } : undefined });

export interface SessionAtVersion {
  session: PreEstablished;
  version: number;
}

/** Each pre-established session is one relay in a media process. */
export const relaySessions: SessionKind<SessionAtVersion> = {
  service: "participating",
  anchorOf: ({ session }) => session.anchor,
  isBusy: ({ session }) => session.carried !== undefined,
  updateFor({ session, version }, base) {
    if (base?.session === session) return undefined;
    const { anchor, carried, ending } = session;
    const secure = carried?.media.audio?.secure;
    return SessionUpdate.create({
      session: anchor.session,
      version,
      settings: Settings.create(),
      legs: [legOf(RADIO_LEG, session, secure), ...(carried ? [legOf(callLegOf(session), carried, secure)] : [])],
      relay: {
        connection: carried?.connection,
        disconnections: ending.flatMap(({ disconnection, explaining }) => (explaining ? [] : [disconnection])),
      },
    });
  },
};
