export * from "./dialog.ts";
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
export * from "./timers.ts";
