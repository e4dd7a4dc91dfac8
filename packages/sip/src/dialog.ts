import { type Content, createRequest, header, headerList, ifReadable, SipError, type SipMessage } from "./message.ts";
import { parseAddress } from "./syntax/address.ts";
import { parseUri } from "./syntax/uri.ts";

/** RFC 3261 12, as plain data: every function here returns a new value. */
export interface Dialog {
  callId: string;
  localUri: string;
  localTag: string;
  remoteUri: string;
  /** Empty until a response has set it. */
  remoteTag: string;
  remoteTarget: string;
  routeSet: string[];
  localCseq: number;
  remoteCseq: number;
}

export function contactOf(message: SipMessage): string | undefined {
  const contact = header(message, "contact");
  return contact === undefined ? undefined : parseAddress(contact).uri;
}

/** 12.1.1. */
export function dialogAsServer(request: SipMessage, localTag: string): Dialog {
  const remoteTarget = contactOf(request);
  if (!remoteTarget) throw new SipError(400, `${request.method} has no Contact`);
  return {
    callId: request.callId,
    localUri: request.toUri,
    localTag,
    remoteUri: request.fromUri,
    remoteTag: request.fromTag,
    remoteTarget,
    routeSet: headerList(request, "record-route"),
    localCseq: 0,
    remoteCseq: request.cseq,
  };
}

/** What a request that we sent settles of its dialog, before any answer. */
export function dialogAsClient(request: SipMessage): Dialog {
  return {
    callId: request.callId,
    localUri: request.fromUri,
    localTag: request.fromTag,
    remoteUri: request.toUri,
    remoteTag: "",
    remoteTarget: request.uri,
    routeSet: headerList(request, "route"),
    localCseq: request.cseq,
    remoteCseq: 0,
  };
}

/** 12.1.2: completes the client's dialog from a response, or from a NOTIFY that overtook it (RFC 6665 4.1.2.4). */
export function establishDialog<Own extends Dialog>(dialog: Own, message: SipMessage): Own {
  const recorded = headerList(message, "record-route");
  const remote = message.status
    ? { remoteTag: message.toTag, routeSet: recorded.reverse() }
    : { remoteTag: message.fromTag, routeSet: recorded };
  return { ...refreshTarget(dialog, message), ...remote };
}

/** 12.2: a target refresh request, or the 2xx to one, moves the remote target. An unreadable Contact moves nothing. */
export function refreshTarget<Own extends Dialog>(dialog: Own, message: SipMessage): Own {
  return { ...dialog, remoteTarget: ifReadable(() => contactOf(message)) ?? dialog.remoteTarget };
}

/** Our tag in a received message. */
const localTagOf = (message: SipMessage): string => (message.status ? message.fromTag : message.toTag);

/** 12.2.2. A dialog with no remote tag yet matches any. */
export function belongsToDialog(dialog: Dialog, message: SipMessage): boolean {
  const remoteTag = message.status ? message.toTag : message.fromTag;
  const sameRemote = dialog.remoteTag === "" || dialog.remoteTag === remoteTag;
  return message.callId === dialog.callId && localTagOf(message) === dialog.localTag && sameRemote;
}

/** 12.2.2: such a request is answered 500. */
export const isOutOfOrder = (dialog: Dialog, request: SipMessage): boolean =>
  dialog.remoteCseq !== 0 && request.cseq <= dialog.remoteCseq;

/** 12.2.1.1. The caller keeps the request's CSeq as the dialog's `localCseq`; an ACK passes that of its INVITE. */
export function requestInDialog(
  dialog: Dialog,
  method: string,
  { headers, parts, cseq = dialog.localCseq + 1 }: Content & { cseq?: number } = {},
): SipMessage {
  const { callId, localUri: fromUri, localTag: fromTag, remoteUri: toUri, remoteTag: toTag } = dialog;
  const strict = strictRouter(dialog.routeSet);
  const uri = strict ?? dialog.remoteTarget;
  const route = strict ? [...dialog.routeSet.slice(1), `<${dialog.remoteTarget}>`] : dialog.routeSet;
  return createRequest(
    { method, uri, callId, cseq, fromUri, fromTag, toUri, toTag },
    { headers: { route, ...headers }, parts },
  );
}

/** 9.1: the CANCEL of the request that `dialogAsClient` was made from. */
export function cancelOf(dialog: Dialog): SipMessage {
  const { callId, localUri: fromUri, localTag: fromTag, remoteUri: toUri, remoteTarget: uri, localCseq: cseq } = dialog;
  return createRequest(
    { method: "CANCEL", uri, callId, cseq, fromUri, fromTag, toUri },
    { headers: { route: dialog.routeSet } },
  );
}

function strictRouter([first]: string[]): string | undefined {
  if (first === undefined) return undefined;
  const { uri } = parseAddress(first);
  return parseUri(uri).params.has("lr") ? undefined : uri;
}
