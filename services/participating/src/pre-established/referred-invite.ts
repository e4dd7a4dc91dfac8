import {
  findLocationPart,
  infoPart,
  isPrivateSessionType,
  mediaTypes,
  type Referral,
  readInfo,
  resourceListPart,
} from "@mcptt/mcptt";
import { canonicalUri, findPart, type SipMessage } from "@mcptt/sip";

/** The only headers that a URI may embed. An identity, a route or a dialog is never the client's to set. */
const EMBEDDABLE = [
  "accept-contact",
  "reject-contact",
  "answer-mode",
  "priv-answer-mode",
  "resource-priority",
  "privacy",
];

/** The INVITE that a REFER stands for (TS 24.379 6.3.2.1.4 steps 1, 4, 11 and 13), to be checked like a client's own. */
export function referredInvite(refer: SipMessage, { referees }: Referral): SipMessage {
  const described = referees.map((referee) => ({ ...referee, info: readInfo({ ...refer, parts: referee.parts }) }));
  // An entry that asks for ambient listening cannot hide behind another.
  const chosen =
    described.find(({ info }) => info?.sessionType === "ambient-listening") ??
    described.find(({ info }) => info) ??
    described[0];
  const embedded = { ...refer, parts: chosen?.parts ?? [] };
  const info = chosen?.info ?? readInfo(refer) ?? {};
  const called = referees.map(({ uri }) => canonicalUri(uri));
  const innerList = info.sessionType === "ambient-listening" ? undefined : findPart(embedded, mediaTypes.resourceLists);
  const toUsers = isPrivateSessionType(info.sessionType);

  const own = chosen?.headers.filter(({ name }) => EMBEDDABLE.includes(name)) ?? [];
  const inherited = refer.headers.filter(
    ({ name }) =>
      name === "p-asserted-identity" || (EMBEDDABLE.includes(name) && !own.some((field) => field.name === name)),
  );
  const parts = [
    findPart(embedded, mediaTypes.sdp),
    infoPart({ ...info, requestUri: toUsers ? undefined : called[0] }),
    findLocationPart(embedded) ?? findLocationPart(refer),
    toUsers ? (innerList ?? resourceListPart(called)) : undefined,
  ];
  return { ...refer, method: "INVITE", headers: [...inherited, ...own], parts: parts.flatMap((part) => part ?? []) };
}
