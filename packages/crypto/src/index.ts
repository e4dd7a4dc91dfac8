export { KeyIssuer, type KeyMaterial, readKeyMaterial, type UserKeys } from "./key-material.ts";
export { type CallKey, CallKeyReceiver, sendCallKey } from "./mikey/private-call-key.ts";
export { KeyError } from "./octets.ts";
export { type Srtp, srtpFor } from "./srtp/srtp.ts";
export { type KeyDomain, periodAt } from "./uid.ts";
