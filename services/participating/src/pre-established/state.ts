import {
  type ClientMedia,
  type Connection,
  Connection_Phase,
  type Disconnection,
  type Ports,
} from "@mcptt/proto/media";
import type { Notice, PreEstablishedEvent } from "@mcptt/proto/pre_established";
import type { Dialog } from "@mcptt/proto/sip";
import { type Anchor, required, withChange, withEntry, withoutEntry } from "@mcptt/runtime";

/** One side of the relay: the radio's, or that of a call's anchor. */
export interface Side {
  ports: Ports;
  media: ClientMedia;
  sdpVersion: number;
  /** The media session whose ports the far end knows. */
  told: string;
}

/** The call that a session is in use for. */
export interface Carried extends Side {
  call: string;
  connection: Connection;
  subscription?: Dialog;
  notices: Notice[];
}

export interface PreEstablished extends Side {
  id: string;
  clientId: string;
  leg: string;
  anchor: Anchor;
  replaced: boolean;
  /** When an offer that met glare may be made again. */
  retryAt: number;
  /** Names each call's leg in the media session. */
  callsEnded: number;
  carried?: Carried;
  ending: { disconnection: Disconnection; explaining: boolean }[];
}

export type Sessions = ReadonlyMap<string, PreEstablished>;
export type SessionEvent = NonNullable<PreEstablishedEvent["event"]>;

const MAX_ENDING = 4;
/** Each tells a state, so the latest matter most. */
const MAX_NOTICES = 4;

export function evolveSessions(sessions: Sessions, { session: id, event }: PreEstablishedEvent): Sessions {
  const happened = required(event);
  if (happened.$case === "ended") return withoutEntry(sessions, id);
  if (happened.$case !== "established") return withChange(sessions, id, (session) => changeOf(session, happened));
  const { clientId, leg, node, mediaSession, ports, media } = happened.value;
  const side = { ports: required(ports), media: required(media), sdpVersion: 1, told: mediaSession };
  const fresh = { replaced: false, retryAt: 0, callsEnded: 0, ending: [] };
  return withEntry(sessions, id, { id, clientId, leg, anchor: { node, session: mediaSession }, ...side, ...fresh });
}

function changeOf(
  session: PreEstablished,
  { $case, value }: Exclude<SessionEvent, { $case: "established" | "ended" }>,
): Partial<PreEstablished> {
  const { carried, ending } = session;
  const inCall = (change: (call: Carried) => Partial<Carried>): Partial<PreEstablished> => ({
    carried: carried && { ...carried, ...change(carried) },
  });
  switch ($case) {
    case "modified":
      return { media: required(value.media), told: value.told, sdpVersion: session.sdpVersion + 1 };
    case "moved":
      return {
        anchor: { node: value.node, session: value.mediaSession },
        ports: required(value.ports),
        ...inCall(() => ({ ports: required(value.callPorts) })),
      };
    case "replaced":
      return { leg: value.leg, replaced: true };
    case "offersDeferred":
      return { retryAt: value.until };
    case "callTakenOn": {
      const { call, subscription } = value;
      const side = {
        ports: required(value.ports),
        media: required(value.media),
        sdpVersion: 1,
        told: session.anchor.session,
      };
      return { carried: { call, subscription, connection: required(value.connection), notices: [], ...side } };
    }
    case "callRenegotiated":
      return inCall(({ sdpVersion }) => ({
        media: required(value.media),
        told: value.told,
        sdpVersion: sdpVersion + 1,
      }));
    case "callOffered":
      return inCall(() => ({ connection: value, subscription: undefined }));
    case "callAccepted":
      return inCall(({ connection }) => ({ connection: { ...connection, phase: Connection_Phase.PHASE_ACCEPTED } }));
    case "callDropped": {
      const { disconnection, explaining } = value;
      const added = disconnection ? [{ disconnection, explaining }] : [];
      return {
        carried: undefined,
        callsEnded: session.callsEnded + 1,
        ending: [...ending, ...added].slice(-MAX_ENDING),
      };
    }
    case "releaseExplained":
      return {
        ending: ending.map((one) =>
          one.disconnection.identity === value.identity ? { ...one, explaining: false } : one,
        ),
      };
    case "disconnected":
      return { ending: ending.filter(({ disconnection }) => disconnection.identity !== value.identity) };
    case "noticeQueued":
      return inCall(({ notices }) => ({
        notices: [...notices, value].toSpliced(1, notices.length < MAX_NOTICES ? 0 : 1),
      }));
    case "noticeGiven":
      return inCall(({ notices }) => ({ notices: notices.slice(1) }));
  }
}
