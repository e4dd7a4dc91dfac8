import { filterPart, infoPart, presencePart } from "@mcptt/mcptt";
import { MAX_EXPIRES } from "@mcptt/sip";
import { asserted } from "./bodies.ts";
import { clientId, PARTICIPATING, publicId, userId } from "./fleet.ts";
import { signal, within } from "./pace.ts";
import { field, type Peer, type Request } from "./peer.ts";
import { insist } from "./sign-in.ts";

export interface PresenceCycle {
  subscribe: Request;
  publish: Request;
  /** What the NOTIFY that ends the cycle holds. */
  outcome: string;
}

/** SUBSCRIBE, its NOTIFY, PUBLISH, and the NOTIFY of the outcome: the same steps for any presence server. */
export function presenceCycles(peer: Peer): (cycle: PresenceCycle) => Promise<void> {
  const watchers = new Map<string, (notify: string) => void>();
  peer.handlers.set("NOTIFY", (notify) => {
    peer.respond(notify, "200 OK");
    watchers.get(field(notify, "Call-ID"))?.(notify);
  });
  return async ({ subscribe, publish, outcome }) => {
    const [first, last] = [signal(), signal()];
    watchers.set(subscribe.callId, (notify) => (notify.includes(outcome) ? last : first).resolve());
    await insist(peer, subscribe);
    await within("the first NOTIFY", first);
    await insist(peer, publish);
    await within(`a NOTIFY with ${outcome}`, last);
    watchers.delete(subscribe.callId);
  };
}

/** TS 24.379 9.2.1.2 and 9.2.1.3. */
export function affiliationCycle(peer: Peer, user: number, group: string): PresenceCycle {
  const [entity, id] = [userId(user), clientId(user)];
  const headers = `Event: presence\r\nExpires: ${MAX_EXPIRES}\r\n`;
  const watching = `${headers}Accept: application/pidf+xml\r\nContact: <sip:radio-${user}@${peer.address}>\r\n`;
  const info = infoPart({ requestUri: entity, clientId: id });
  const presence = presencePart({ entity, pId: peer.newId(), tuples: [{ id, affiliations: [{ group }] }] });
  const subscription = asserted(user, watching, [info, filterPart({ tupleId: id })]);
  return {
    subscribe: peer.begin("SUBSCRIBE", PARTICIPATING, publicId(user), subscription),
    publish: peer.begin("PUBLISH", PARTICIPATING, publicId(user), asserted(user, headers, [info, presence])),
    outcome: 'status="affiliated"',
  };
}
