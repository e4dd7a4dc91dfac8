import { filterPart, ICSI, infoPart, presencePart, readPresence, readWarnings } from "@mcptt/mcptt";
import { Flow } from "@mcptt/proto/sip";
import { REFUSED_BY } from "@mcptt/runtime";
import { type BodyPart, createRequest, type HeaderFields, header, MAX_EXPIRES, type SipMessage } from "@mcptt/sip";

export const uri = (name: string) => `sip:${name}@mcptt.test`;
export const nameOf = (id = "") => id.replace(/^sip:|@.*/g, "");

/** A radio on the built-in registrar. */
export const radioPeer = (user: string, registration: string) => ({
  address: "",
  flow: Flow.create({ aor: uri(`radio-${user}`), registration }),
});
/** An IMS core or a partner. */
export const trustedPeer = { address: "", flow: Flow.create({ trusted: true }) };

export interface Options {
  headers?: HeaderFields;
  parts?: BodyPart[];
}

let count = 0;

export function presenceRequest(method: string, to: string, from: string, { headers, parts }: Options) {
  count++;
  return createRequest(
    { method, uri: uri(to), callId: `call${count}`, fromUri: uri(from), fromTag: `tag${count}` },
    {
      parts,
      headers: {
        event: "presence",
        expires: MAX_EXPIRES,
        contact: `<sip:${from}@127.0.0.1>`,
        "p-asserted-identity": `<${uri(from)}>`,
        "p-asserted-service": ICSI,
        ...headers,
      },
    },
  );
}

export const perUser = (user: string, client: string, groups: string[], pId?: string) =>
  presencePart({
    entity: uri(user),
    pId,
    tuples: [{ id: client, affiliations: groups.map((group) => ({ group: uri(group) })) }],
  });

export const perGroup = (group: string, user: string, clients: string[], pId?: string, expires?: number) =>
  presencePart({
    entity: uri(group),
    pId,
    tuples: [{ id: uri(user), affiliations: clients.map((client) => ({ client, expires })) }],
  });

export const about = (subject: string, caller?: string) =>
  infoPart({ requestUri: uri(subject), callingUserId: caller && uri(caller) });

export const onlyTuple = (tupleId: string) => filterPart({ tupleId });

/** Such as "404 141 9.2.2.2.3 2": the status, any warning, and the step that refused. */
export function answerOf({ messages }: { messages: SipMessage[] }) {
  const response = messages.find(({ status }) => status > 0);
  return (
    response &&
    [response.status, readWarnings(response)[0]?.code, header(response, REFUSED_BY)].filter(Boolean).join(" ")
  );
}

/** A per-user NOTIFY as `{ client: { group: status } }`. */
export const statusesIn = (notify: SipMessage | undefined) =>
  notify &&
  Object.fromEntries(
    (readPresence(notify)?.tuples ?? []).map(({ id, affiliations }) => [
      id,
      Object.fromEntries(affiliations.map(({ group, status }) => [nameOf(group), status])),
    ]),
  );

export const pIdOf = (message: SipMessage | undefined) => message && readPresence(message)?.pId;

export const requestsIn = ({ messages }: { messages: SipMessage[] }, method: string) =>
  messages.filter((message) => message.status === 0 && message.method === method);
