import * as openid from "openid-client";

/** Nothing listens here, and nothing is sent here: the redirect to it is only read. */
export const REDIRECT_URI = "http://127.0.0.1:49152/callback";

/** An independent OpenID Connect client, which also checks the signatures of ID tokens. */
export const relyingParty = (http: string) =>
  openid.discovery(new URL(`${http}/idms`), "mcptt-client", undefined, openid.None(), {
    execute: [openid.allowInsecureRequests, openid.enableNonRepudiationChecks],
  });

/** Plays the client and its browser as far as the sign-in form (TS 33.180 B.4.2.2). */
export async function beginSignIn(http: string, redirectUri = REDIRECT_URI) {
  const party = await relyingParty(http);
  const [verifier, state, nonce] = [openid.randomPKCECodeVerifier(), openid.randomState(), openid.randomNonce()];
  const cookies = new Map<string, string>();
  async function browse(url: string | URL, form?: Record<string, string>): Promise<Response> {
    const headers = { cookie: [...cookies.values()].join("; ") };
    const post = form && { method: "POST", body: new URLSearchParams(form) };
    const response = await fetch(url, { ...post, headers, redirect: "manual" });
    for (const line of response.headers.getSetCookie()) cookies.set(line.split("=")[0], line.split(";")[0]);
    const location = response.headers.get("location");
    return location?.startsWith(`${http}/`) ? browse(location) : response;
  }
  const url = openid.buildAuthorizationUrl(party, {
    redirect_uri: redirectUri,
    scope: "openid 3gpp:mc:ptt_service",
    acr_values: "3gpp:acr:password",
    code_challenge: await openid.calculatePKCECodeChallenge(verifier),
    code_challenge_method: "S256",
    state,
    nonce,
  });
  const page = await browse(url);
  const html = await page.text();
  const [, action] = /action="(.*?)"/.exec(html) ?? [];
  if (!action) throw new Error(`No form in the ${page.status} answer: ${page.headers.get("location") ?? html}`);
  const submit = (username: string, password: string) => browse(action, { username, password });
  return {
    party,
    url,
    submit,
    callbackFor: async (username: string, password: string) =>
      new URL((await submit(username, password)).headers.get("location")),
    redeem: (callback: URL, pkceCodeVerifier = verifier) =>
      openid.authorizationCodeGrant(party, callback, { pkceCodeVerifier, expectedState: state, expectedNonce: nonce }),
  };
}
