import { DisconnectCause, infoPart, mediaTypes, readInfo, releaseReasons } from "@mcptt/mcptt";
import { keyForCaller, type LegNews, type Legs, Refusal, required, usableAnswer } from "@mcptt/runtime";
import {
  findPart,
  header,
  headerList,
  ifReadable,
  isSuccess,
  parseParameterised,
  reasonPhrase,
  SipError,
} from "@mcptt/sip";
import { followRedirect } from "../group-call/redirect.ts";
import { settleImplicitAffiliation } from "../implicit-affiliation/implicit.ts";
import { callOfLeg, endCall } from "../relay/call.ts";
import { copyHeaders, RESPONSE_HEADERS, statusToPassOn } from "../relay/headers.ts";
import { relay } from "../relay/relay.ts";
import type { Call, UserDecision } from "../user.ts";
import { connect, disconnect, drop, warningText } from "./carry.ts";
import { endSession } from "./establish.ts";
import { answerOnSession } from "./incoming.ts";
import {
  returnToRadio,
  takeAnchorAnswer,
  takeAnchorOffer,
  takeOfferReply,
  takeRadioAnswer,
  takeRadioOffer,
} from "./offers.ts";
import { type Purpose, readPurpose } from "./purposes.ts";
import { notifyOutcome } from "./refer-subscription.ts";
import { Turn } from "./turn.ts";

type Reply = LegNews & { kind: "reply" };
type Response = Extract<LegNews, { kind: "progress" | "answered" | "failed" }>;

/** The session whose dialog a leg is, or whose call it belongs to. */
export function turnOfLeg(decision: UserDecision, legs: Legs, leg: string): Turn | undefined {
  const { preEstablished } = decision.state;
  const call = preEstablished.size > 0 ? callOfLeg(decision.state, leg) : undefined;
  const session = [...preEstablished.values()].find(
    (one) => one.leg === leg || (call && one.carried?.call === call.session),
  );
  return session && new Turn(decision, legs, session.id);
}

export function takeSessionNews(turn: Turn, news: LegNews): void {
  const { decision, legs, session, call } = turn;
  if (news.kind === "request") takeRequest(turn, news);
  else if (news.kind === "reply") takeReply(turn, news);
  else if (call?.clientLeg) followReplacement(turn, call, news);
  else if (news.leg === session.leg) endSession(turn, news.kind === "ended" ? news.reason : news.kind);
  else if (news.kind === "ended") {
    const ringing = call && !call.originating && !call.answered;
    drop(turn, ringing ? undefined : { explanation: news.request && findPart(news.request, mediaTypes.info) });
    endCall(decision, legs, required(call), news.reason);
  }
  // 11.1.6.3.1.4: provisional responses are discarded.
  else if (news.kind !== "progress") takeOutcome(turn, required(call), news);
}

function takeRequest(turn: Turn, news: LegNews & { kind: "request" }): void {
  const { leg, request } = news;
  const fromRadio = leg === turn.session.leg;
  if (request.method !== "INFO") {
    (fromRadio ? takeRadioOffer : takeAnchorOffer)(turn, news);
    return;
  }
  if (fromRadio) throw new SipError(469, "No INFO package is taken from a client", { "recv-info": "" });
  turn.legs.info(turn.session.leg, header(request, "info-package") ?? "", request.parts);
  turn.legs.reply(leg, request.cseq, 200);
}

function takeReply(turn: Turn, news: Reply): void {
  const purpose = readPurpose(news.purpose);
  if (purpose.for === "offer") takeOfferReply(turn, news, purpose);
  if (purpose.for === "radio") returnToRadio(turn, news, purpose);
  if (purpose.for === "ringing") takeManualAnswer(turn, news, purpose);
  // Whatever the response: the call is over all the same.
  if (purpose.for === "explanation") turn.record({ $case: "releaseExplained", value: { identity: purpose.identity } });
}

/** The final response to the INVITE of a REFER (TS 24.380 9.3.2.4.10 and 9.3.2.4.11). */
function takeOutcome(turn: Turn, call: Call, news: Response): void {
  const { decision, legs } = turn;
  const { kind, response, sourceHost } = news;
  if (news.kind === "failed" && response.status === 302 && !followRedirect(decision, legs, call, news)) return;
  const offered = turn.carried.media;
  const answer = usableAnswer(response, offered);
  const warning = warningText(response);
  const warnings = headerList(response, "warning");
  if (!answer) {
    const status = kind === "failed" ? statusToPassOn(response) : 488;
    // A client must tell a refused priority, which has no warning, from a call that nobody took.
    drop(
      turn,
      {
        warning: warning || `${status} ${reasonPhrase(status)}`,
        cause: status === 486 ? DisconnectCause.busy : undefined,
      },
      { status, warnings },
    );
    endCall(decision, legs, call, `refused with ${status}`);
    return;
  }
  takeAnchorAnswer(turn, answer, sourceHost, turn.carried.told);
  notifyOutcome(turn, { status: response.status, warnings });
  const state = header(response, "p-answer-state");
  const confirmed = state === undefined ? undefined : parseParameterised(state).value.toLowerCase() !== "unconfirmed";
  const invited = ifReadable(() => readInfo(response))?.calledPartyId ?? "";
  connect(turn, { warning, confirmed, invited, keyMessage: keyForCaller(offered.audio, answer.audio) ?? "" });
  decision.record({ $case: "callAnswered", value: { session: call.session } });
  settleImplicitAffiliation(decision, call.implicit, true);
}

/** 6.3.2.2.6.3: the response to the re-INVITE that rang. */
function takeManualAnswer(turn: Turn, news: Reply, rung: Purpose & { for: "ringing" }): void {
  const { decision, legs, session, call } = turn;
  const { response } = news;
  const answered = takeRadioAnswer(turn, news);
  if (!call || session.carried?.connection.identity !== rung.identity) {
    // It crossed our CANCEL.
    if (isSuccess(response) && !call)
      disconnect(turn, rung, {
        explanation: rung.firstToAnswer ? infoPart({ releaseReason: releaseReasons.notSelected }) : undefined,
      });
  } else if (answered) {
    answerOnSession(turn, copyHeaders(response, "privacy"));
    connect(turn);
  } else {
    const status = isSuccess(response) ? 488 : statusToPassOn(response);
    drop(turn, isSuccess(response) ? {} : undefined);
    const refusal = new Refusal(status, "", { headers: copyHeaders(response, ...RESPONSE_HEADERS) });
    endCall(decision, legs, call, `refused with ${status}`, { refusal });
  }
}

/** 6.3.2.2.5.3 step 1: it is an on-demand call in all but its media. */
function followReplacement(turn: Turn, call: Call, news: LegNews): void {
  const { decision, legs, session } = turn;
  // The client's BYE for the old dialog may overtake its 200 for the new.
  if (news.leg === session.leg && !session.replaced) return;
  if (news.kind !== "answered") {
    relay(decision, legs, news);
  } else if (takeRadioAnswer(turn, news)) {
    // RFC 3891 3 leaves that BYE to the client, and one that forgets would leave a dialog with no session.
    legs.hangUp([session.leg]);
    turn.record({ $case: "replaced", value: { leg: call.clientLeg } });
    turn.record({ $case: "callAccepted", value: {} });
    answerOnSession(turn, {
      ...copyHeaders(news.response, "privacy"),
      "p-answer-state": call.unconfirmed ? "Confirmed" : undefined,
    });
  } else {
    endCall(decision, legs, call, "refused with 488", {
      refusal: new SipError(488, "The client's SDP answer is of no use"),
    });
  }
}
