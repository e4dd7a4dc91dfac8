/** RFC 3261 17 and table 4, in milliseconds. */
export const T1 = 500;
export const T2 = 4000;
export const T4 = 5000;
/** Timers B, F, H, J, L and M: how long any SIP message matters. */
export const TRANSACTION_TIMEOUT = 64 * T1;
