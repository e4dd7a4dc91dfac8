import { type LegNews, type Legs, mayOffer, REFUSED_BY, Refusal } from "@mcptt/runtime";
import { type BodyPart, type HeaderFields, isSuccess, SipError, type SipMessage } from "@mcptt/sip";
import type { Call, UserDecision } from "../user.ts";
import { bodiesFromClient, sdpOf } from "./bodies.ts";
import { callOfLeg, contactOn, copyHeaders, endCall, otherLeg } from "./call.ts";

/** 10.1.1.3.1.1, on a 2xx step 4 and on a failure step 2. */
const RESPONSE_HEADERS = ["warning", "retry-after", REFUSED_BY];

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
      if (answered) decision.record({ $case: "callAnswered", value: { session: call.session } });
      return;
    }
    case "failed": {
      const { response } = news;
      const headers = copyHeaders(response, ...RESPONSE_HEADERS);
      const refusal = new Refusal(statusToPassOn(response), "", {
        headers,
        parts: call.originating ? response.parts : [],
      });
      endCall(decision, legs, call, `refused with ${response.status}`, { refusal });
      return;
    }
    case "ended": {
      const parts = news.request && onward === call.clientLeg ? news.request.parts : [];
      endCall(decision, legs, call, news.reason, { parts });
      return;
    }
    case "request": {
      const { request, sourceHost } = news;
      // An UPDATE goes on as a re-INVITE, which every peer understands.
      const method = request.method === "UPDATE" ? "INVITE" : request.method;
      if (method === "INVITE" && !mayOffer(legs.get(onward))) throw new Refusal(491, "RFC 3261 14.2");
      const headers = { contact, ...copyHeaders(request, "resource-priority", "info-package") };
      legs.request(
        onward,
        method,
        { headers, parts: requestBodies(decision, call, news.leg, request), sourceHost },
        String(request.cseq),
      );
      return;
    }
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
  if (call.originating) return copyHeaders(response, "p-asserted-identity", "p-answer-state");
  return {
    "p-asserted-identity": `<${state.bindings.get(call.clientId)?.publicId}>`,
    "p-answer-state": call.unconfirmed && isSuccess(response) ? "Confirmed" : undefined,
  };
}

function requestBodies(decision: UserDecision, call: Call, from: string, request: SipMessage): BodyPart[] {
  if (from === call.serverLeg) return request.parts;
  if (request.method === "INFO") throw new SipError(469, "No INFO package is taken from a client", { "recv-info": "" });
  return bodiesFromClient(request, { callingUserId: decision.id, clientId: call.clientId });
}

/** A redirect, a challenge or a demand about the request's form was addressed to us, and means nothing further on. */
function statusToPassOn({ status }: SipMessage): number {
  return (status >= 300 && status < 400) || [401, 407, 420, 421, 422].includes(status) ? 480 : status;
}
