export * from "./dialog.ts";
export * from "./digest.ts";
export * from "./endpoint.ts";
export { memoised } from "./memoised.ts";
export * from "./message.ts";
export * from "./sdp.ts";
export * from "./syntax/address.ts";
export { type Params, parseParameterised, quote, unquote } from "./syntax/parameters.ts";
export {
  canonicalUri,
  formatHostPort,
  formatUri,
  parseHostPort,
  parseUri,
  type SipUri,
  sameUri,
} from "./syntax/uri.ts";
export { MAGIC_COOKIE, parseVia, type Via } from "./syntax/via.ts";
export * from "./timers.ts";
export { type ClientTransaction, sameHopRequest } from "./transaction/client.ts";
export { ackKey, serverKey } from "./transaction/keys.ts";
export type { ServerTransaction } from "./transaction/server.ts";
export * from "./transport/address-ranges.ts";
export { DEFAULT_PORT, DEFAULT_TLS_PORT, type Remote, type SocketAddress } from "./transport/remote.ts";
export type { TlsCredentials } from "./transport/tls.ts";
export { parseMessage } from "./wire/parse.ts";
export { reasonPhrase } from "./wire/reasons.ts";
export { causeWarning, serialiseMessage } from "./wire/serialise.ts";
export { joinUriHeaders, splitUriHeaders } from "./wire/uri-headers.ts";
