import { infoPart, referralContent } from "@mcptt/mcptt";
import { RelayReport_Kind } from "@mcptt/proto/bus";
import { createRequest } from "@mcptt/sip";
import { FIRE, givenUser, SDP } from "./fixture.ts";

export const PSI = "sip:pre-established@mcptt.test";

/** Ann has a pre-established session. */
export async function givenSession({ profile = {}, offered = undefined, offer = SDP, mode = "automatic" } = {}) {
  const user = givenUser({ maxAffiliations: 4, ...profile }, offered);
  await user.whenSignsIn("c1", "r1", mode);
  const [ok] = (await user.fromClient("INVITE", { uri: PSI, parts: [offer] })).messages;
  await user.whenClientSends(ok, "ACK", 1);
  const session = () => [...user.scenario.state.preEstablished.values()][0];
  const whenRefers = ({ headers, parts }) =>
    user.fromClient("REFER", {
      uri: `sip:${session()?.id}@mcptt.test`,
      headers: {
        "refer-sub": "false",
        "target-dialog": `${ok.callId};local-tag=${ok.toTag};remote-tag=far`,
        ...headers,
      },
      parts,
    });
  function whenAsks({
    called = [FIRE],
    info = { sessionType: "prearranged" },
    embedded = {},
    parts = [],
    headers = {},
  } = {}) {
    const content = referralContent(called, { headers: embedded, parts: [...parts, infoPart(info)] }, "list@x");
    return whenRefers({ ...content, headers: { ...content.headers, ...headers } });
  }
  const whenMediaReports = (kind: number, identity = session().carried.connection.identity, reason = 1) =>
    user.scenario.whenSignal({
      $case: "relayReport",
      value: { session: session().anchor.session, node: "node", kind, identity, reason },
    });
  /** The controlling function sends a request in the dialog of our `invite`. */
  function whenServerSends({ callId, fromTag: toTag }, method: string, cseq: number, content = {}) {
    const line = { method, uri: "sip:x@mcptt.test", callId, fromUri: FIRE, fromTag: "far", toTag, cseq };
    return user.scenario.whenMessage(createRequest(line, content), user.scenario.state.legs.get(toTag).dialog.peer);
  }
  async function givenCall(asked = {}) {
    const invite = (await whenAsks(asked)).messages.at(-1);
    await user.whenAnswered(invite, 200);
    await whenMediaReports(RelayReport_Kind.KIND_ACCEPTED);
    return invite;
  }
  return { ...user, ok, session, whenRefers, whenAsks, whenMediaReports, whenServerSends, givenCall };
}
