import { headerList, quote, type SipMessage } from "@mcptt/sip";

export interface Warning {
  code: number;
  /** The status of the response that carries it. */
  status: number;
  text: string;
}

const warning = (code: number, status: number, text: string): Warning => ({ code, status, text });

/** TS 24.379 4.4. */
export const warnings = {
  /** Goes on with the reason: see `warningHeader`. */
  functionNotAllowed: warning(100, 403, "function not allowed due to"),
  authorisationFailed: warning(101, 403, "service authorisation failed"),
  tooManyAffiliations: warning(102, 486, "too many simultaneous affiliations"),
  tooManyGroupCalls: warning(103, 486, "maximum simultaneous MCPTT group calls reached"),
  focusNotAssigned: warning(104, 403, "isfocus not assigned"),
  noSubscriptionInBroadcast: warning(105, 480, "subscription not allowed in a broadcast group call"),
  mayNotJoinChat: warning(106, 403, "user not authorised to join chat group"),
  mayNotCallPrivately: warning(107, 403, "user not authorised to make private calls"),
  mayNotCallChat: warning(108, 403, "user not authorised to make chat group calls"),
  mayNotCallPrearranged: warning(109, 403, "user not authorised to make prearranged group calls"),
  declined: warning(110, 480, "user declined the call invitation"),
  proceededWithoutRequired: warning(111, 200, "group call proceeded without all required group members"),
  abandonedWithoutRequired: warning(
    112,
    480,
    "group call abandoned due to required group members not part of the group session",
  ),
  noGroupDocument: warning(113, 404, "group document does not exist"),
  /** Where the group management server gave a status, that one is sent. */
  groupDocumentUnavailable: warning(114, 500, "unable to retrieve group document"),
  groupDisabled: warning(115, 403, "group is disabled"),
  notMember: warning(116, 403, "user is not part of the MCPTT group"),
  groupIsPrearranged: warning(117, 404, "the group identity indicated in the request is a prearranged group"),
  groupIsChat: warning(118, 404, "the group identity indicated in the request is a chat group"),
  mayNotInitiate: warning(119, 403, "user is not authorised to initiate the group call"),
  notAffiliated: warning(120, 403, "user is not affiliated to this group"),
  mayNotJoin: warning(121, 403, "user is not allowed to join the group call"),
  tooManyParticipants: warning(122, 486, "too many participants"),
  sessionExists: warning(123, 200, "MCPTT session already exists"),
  tooManyPrivateCalls: warning(124, 486, "maximum number of private calls reached"),
  mayNotCallAutomatic: warning(125, 403, "user not authorised to make private call with automatic commencement"),
  mayNotCallManual: warning(126, 403, "user not authorised to make private call with manual commencement"),
  mayNotBeCalledPrivately: warning(127, 403, "user not authorised to be called in private call"),
  focusAlreadyAssigned: warning(128, 403, "isfocus already assigned"),
  mikeyAuthenticationFailed: warning(136, 488, "authentication of the MIKEY-SAKKE I_MESSAGE failed"),
  noSuchCall: warning(137, 404, "the indicated group call does not exist"),
  mayNotWatchConference: warning(138, 403, "subscription of conference events not allowed"),
  integrityCheckFailed: warning(139, 403, "integrity protection check failed"),
  unableToDecrypt: warning(140, 403, "unable to decrypt XML content"),
  userUnknown: warning(141, 404, "user unknown to the participating function"),
  noControllingFunction: warning(142, 404, "unable to determine the controlling function"),
  mayNotForceAutoAnswer: warning(143, 403, "not authorised to force auto answer"),
  mayNotCallUser: warning(144, 403, "user not authorised to call this particular user"),
  noCalledParty: warning(145, 403, "unable to determine called party"),
  noServiceSettings: warning(146, 480, "T-PF unable to determine the service settings for the called user"),
  mayInitiateTemporaryGroupCall: warning(147, 200, "user is authorized to initiate a temporary group call"),
  groupRegrouped: warning(148, 200, "MCPTT group is regrouped"),
  infoPending: warning(149, 200, "SIP INFO request pending"),
  invalidCombination: warning(150, 403, "invalid combinations of data received in MIME body"),
  mayNotRequestCallBack: warning(151, 403, "user not authorised to make a private call call-back request"),
  mayNotCancelCallBack: warning(152, 403, "user not authorised to make a private call call-back cancel request"),
  mayNotCallAnyListed: warning(
    153,
    403,
    "user not authorised to call any of the users requested in the first-to-answer call",
  ),
  mayNotListenAmbiently: warning(154, 403, "The MCPTT user is not authorised to make an ambient listening call"),
  mayNotChangeSelectedGroup: warning(155, 403, "user not authorised to change user's selected group"),
  mayNotCallFirstToAnswer: warning(156, 403, "user not authorised to originate a first-to-answer call"),
  mayNotRequestRemoteGroupCall: warning(157, 403, "user not authorised to request a remotely initiated group call"),
  mayNotRequestRemotePrivateCall: warning(158, 403, "user not authorised to request a remotely initiated private call"),
  mayNotBeCalledByUser: warning(159, 403, "user not authorised to be called by this originating user"),
  mayNotRegroup: warning(160, 403, "user not authorised to request creation of a regroup"),
  tooManyAuthorisations: warning(164, 486, "maximum number of service authorizations reached"),
  mayNotChangeAlias: warning(201, 403, "user not authorized to change the functional alias status"),
} as const;

/** The value of a Warning header. `detail` completes a text that is left open, as that of 100 is. */
export function warningHeader({ code, text }: Pick<Warning, "code" | "text">, host: string, detail?: string): string {
  return `399 ${host} ${quote(detail ? `${code} ${text} ${detail}` : `${code} ${text}`)}`;
}

/** The MCPTT warnings of a response; other Warning headers are skipped. */
export function readWarnings(message: SipMessage): Pick<Warning, "code" | "text">[] {
  return headerList(message, "warning").flatMap((value) => {
    const [, code, text = ""] = /^399\s+\S+\s+"(\d{3})(?: (.*))?"$/s.exec(value.trim()) ?? [];
    return code ? [{ code: Number(code), text: text.replace(/\\(.)/gs, "$1") }] : [];
  });
}
