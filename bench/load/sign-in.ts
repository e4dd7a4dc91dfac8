import { request } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { infoPart, settingsPart } from "@mcptt/mcptt";
import { MAX_EXPIRES } from "@mcptt/sip";
import { asserted } from "./bodies.ts";
import { clientId, PARTICIPATING, PASSWORD, publicId } from "./fleet.ts";
import { expectOk, field, type Peer, type Request } from "./peer.ts";

function fetchToken(http: string, user: number): Promise<string> {
  const headers = { "content-type": "application/x-www-form-urlencoded" };
  return new Promise((resolve, reject) => {
    request(`${http}/idms/token`, { method: "POST", headers }, (response) =>
      json(response).then((body) => resolve((body as { access_token: string }).access_token), reject),
    )
      .on("error", reject)
      .end(`grant_type=password&username=radio-${user}&password=${PASSWORD}`);
  });
}

/** Asks again after each Retry-After, as a radio does, until the request succeeds or fails for good. */
export async function insist(peer: Peer, request: Request): Promise<void> {
  let response = await peer.ask(request);
  for (let { cseq } = request; cseq < 20 && field(response, "Retry-After"); ) {
    await sleep(1000 * Number(field(response, "Retry-After")));
    response = await peer.ask({ ...request, cseq: ++cseq, branch: peer.newId() });
  }
  expectOk(response, request.method);
}

/** TS 24.379 7.3.3, for a user whom the peer vouches for. */
export async function signIn(peer: Peer, http: string, user: number): Promise<void> {
  const client = { clientId: clientId(user) };
  const content = asserted(user, `Event: poc-settings\r\nExpires: ${MAX_EXPIRES}\r\n`, [
    infoPart({ ...client, accessToken: await fetchToken(http, user) }),
    settingsPart([{ ...client, answerMode: "automatic" }]),
  ]);
  await insist(peer, peer.begin("PUBLISH", PARTICIPATING, publicId(user), content));
}
