import type { ClientMedia } from "@mcptt/proto/media";

/** Why we sent a request on a session's leg or its call's. It comes back with the response. */
export type Purpose =
  /** Our own re-INVITE, with the ports of the media session `told` and perhaps a notice of the call `noticeOf`. */
  | { for: "offer"; told: string; noticeOf?: string }
  /** The radio's re-INVITE with this CSeq and offer, passed on. */
  | { for: "radio"; told: string; cseq: number; offer: ClientMedia }
  | { for: "ringing"; identity: string; sessionType: string; firstToAnswer: boolean }
  | { for: "explanation"; identity: string }
  | { for: "nothing" };

export const purposeOf = (purpose: Purpose): string => JSON.stringify(purpose);
export const readPurpose = (text: string): Purpose => (text ? JSON.parse(text) : { for: "nothing" });
