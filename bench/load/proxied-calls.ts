import { DOMAIN } from "./fleet.ts";
import { signal, within } from "./pace.ts";
import { expectOk, field, type Peer, type Request, uriIn } from "./peer.ts";

/** A plain SIP call through a proxy that records its route, with both ends on `peer`: INVITE, ACK and BYE. */
export function proxiedCycles(peer: Peer, sdp: string): () => Promise<void> {
  const contact = `Contact: <sip:radio@${peer.address}>\r\nContent-Type: application/sdp\r\n`;
  const awaitingAck = new Map<string, () => void>();
  peer.handlers.set("INVITE", (invite) =>
    peer.respond(invite, "200 OK", {
      headers: `Record-Route: ${field(invite, "Record-Route")}\r\n${contact}`,
      body: sdp,
    }),
  );
  peer.handlers.set("ACK", (ack) => awaitingAck.get(field(ack, "Call-ID"))?.());
  peer.handlers.set("BYE", (bye) => peer.respond(bye, "200 OK"));
  return async () => {
    const invite = peer.begin("INVITE", `sip:radio@${peer.address}`, `sip:caller@${DOMAIN}`, {
      headers: contact,
      body: sdp,
    });
    const acknowledged = signal();
    awaitingAck.set(invite.callId, acknowledged.resolve);
    const ok = expectOk(await peer.ask(invite), "INVITE");
    const inDialog = (method: string, cseq: number): Request => ({
      ...invite,
      method,
      cseq,
      uri: uriIn(field(ok, "Contact")),
      to: field(ok, "To"),
      branch: peer.newId(),
      headers: `Route: ${field(ok, "Record-Route")}\r\n`,
      body: "",
    });
    peer.send(inDialog("ACK", 1));
    await within("the ACK", acknowledged);
    awaitingAck.delete(invite.callId);
    expectOk(await peer.ask(inDialog("BYE", 2)), "BYE");
  };
}
