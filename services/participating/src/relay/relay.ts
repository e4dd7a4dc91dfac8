import { infoPart, readInfo, readMedia, releaseReasons } from "@mcptt/mcptt";
import { type LegNews, type Legs, mayOffer, Refusal, withStep } from "@mcptt/runtime";
import { type BodyPart, type HeaderFields, header, ifReadable, isSuccess, SipError, type SipMessage } from "@mcptt/sip";
import { followRedirect } from "../group-call/redirect.ts";
import { settleImplicitAffiliation } from "../implicit-affiliation/implicit.ts";
import { contactOn } from "../session-identity.ts";
import type { Call, UserDecision } from "../user.ts";
import { bodiesFromClient, sdpOf } from "./bodies.ts";
import { callOfLeg, endCall, otherLeg } from "./call.ts";
import { copyHeaders, RESPONSE_HEADERS, statusToPassOn } from "./headers.ts";

/** Carries what happens on one leg of a call over to the other. */
export function relay(decision: UserDecision, legs: Legs, news: LegNews): void {
  const call = callOfLeg(decision.state, news.leg);
  if (!call) return;
  const onward = otherLeg(call, news.leg);
  const contact = contactOn(decision, call, onward);
  switch (news.kind) {
    case "progress":
    case "answered": {
      const { response, sourceHost } = news;
      const answered = news.kind === "answered";
      const headers = {
        contact,
        ...copyHeaders(response, ...RESPONSE_HEADERS),
        ...answerHeaders(decision, call, response),
      };
      const parts = !answered
        ? []
        : call.originating
          ? response.parts
          : bodiesFromClient(response, { calledPartyId: decision.id }, {});
      legs.answer(onward, response.status, { headers, parts, sourceHost });
      if (!answered) return;
      decision.record({ $case: "callAnswered", value: { session: call.session } });
      settleImplicitAffiliation(decision, call.implicit, true);
      return;
    }
    case "failed": {
      const { response } = news;
      if (response.status === 302 && news.kept) {
        const refusal = followRedirect(decision, legs, call, news);
        if (refusal) endCall(decision, legs, call, "not redirected", { refusal });
        return;
      }
      const headers = copyHeaders(response, ...RESPONSE_HEADERS);
      const refusal = new Refusal(statusToPassOn(response), "", {
        headers,
        parts: call.originating ? response.parts : [],
      });
      endCall(decision, legs, call, `refused with ${response.status}`, { refusal });
      return;
    }
    case "ended": {
      endCall(decision, legs, call, news.reason, { parts: partingWords(call, news) });
      return;
    }
    case "request":
      relayRequest(decision, legs, call, news);
      return;
    case "reply": {
      const { response, purpose, sourceHost } = news;
      const headers = {
        contact: isSuccess(response) ? contact : undefined,
        ...copyHeaders(response, ...RESPONSE_HEADERS),
      };
      const parts = onward === call.clientLeg ? response.parts : sdpOf(response);
      legs.reply(onward, Number(purpose), statusToPassOn(response), { headers, parts, sourceHost });
    }
  }
}

/** 10.1.1.3.1.1, on a 2xx step 5; 6.3.2.2.5.2 for the called side. */
function answerHeaders({ state }: UserDecision, call: Call, response: SipMessage): HeaderFields {
  if (call.originating) return copyHeaders(response, "p-asserted-identity", "p-answer-state", "feature-caps");
  return {
    "p-asserted-identity": `<${state.bindings.get(call.clientId)?.publicId}>`,
    ...copyHeaders(response, "privacy"),
    "p-answer-state": call.unconfirmed && isSuccess(response) ? "Confirmed" : undefined,
  };
}

function relayRequest(
  decision: UserDecision,
  legs: Legs,
  call: Call,
  { leg, request, sourceHost }: LegNews & { kind: "request" },
): void {
  const onward = otherLeg(call, leg);
  const fromClient = leg === call.clientLeg;
  const purpose = String(request.cseq);
  if (request.method === "INFO") {
    if (fromClient) throw new SipError(469, "No INFO package is taken from a client", { "recv-info": "" });
    legs.info(onward, header(request, "info-package") ?? "", request.parts, purpose);
    return;
  }
  // 11.1.1.3.1.3 step 4.
  if (fromClient && !call.group && sdpOf(request).length > 0)
    withStep("11.1.1.3.1.3 4", () => readMedia(request, { mayBeSecure: true }));
  if (!mayOffer(legs.get(onward))) throw new Refusal(491, "RFC 3261 14.2");
  const headers = { contact: contactOn(decision, call, onward), ...copyHeaders(request, "resource-priority") };
  const parts = fromClient
    ? bodiesFromClient(request, { callingUserId: decision.id, clientId: call.clientId })
    : request.parts;
  // An UPDATE goes on as a re-INVITE, which every peer understands.
  legs.request(onward, "INVITE", { headers, parts, sourceHost }, purpose);
}

/** The body of the BYE that we send on. */
function partingWords(call: Call, { leg, reason, request }: LegNews & { kind: "ended" }): BodyPart[] {
  // 11.1.1.4.2 step 7a, for a client whose 200 crosses the CANCEL.
  if (reason === "cancelled" && !call.originating && call.sessionType === "first-to-answer") {
    return [infoPart({ releaseReason: releaseReasons.notSelected })];
  }
  if (!request || leg === call.serverLeg) return request?.parts ?? [];
  // The other reasons are the server's to give.
  const releaseReason = ifReadable(() => readInfo(request))?.releaseReason;
  return releaseReason === releaseReasons.mikeyFailed ? [infoPart({ releaseReason })] : [];
}
