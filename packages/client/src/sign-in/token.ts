import { canonicalUri } from "@mcptt/sip";
import type { RadioOptions } from "../options.ts";
import { userName } from "../sip/user-agent.ts";
import { ask, urlOf } from "./http.ts";

export interface Token {
  accessToken: string;
  mcpttId: string;
}

/** The server checks the signature; the client only needs to know who it is (TS 33.180 B.2.2). */
function readToken(text: string, url: URL): Token {
  try {
    const accessToken: string = JSON.parse(text).access_token;
    const claims = JSON.parse(Buffer.from(accessToken.split(".")[1] ?? "", "base64url").toString());
    return { accessToken, mcpttId: canonicalUri(claims.mcptt_id) };
  } catch {
    throw new Error(`${url.origin}${url.pathname} gave no access token with an MCPTT ID`);
  }
}

export async function fetchToken(options: RadioOptions, signal: AbortSignal): Promise<Token> {
  const { user, password } = options;
  const url = urlOf(options, "idms/token");
  const body = new URLSearchParams({ grant_type: "password", username: userName(user), password });
  const [response, text] = await ask(options, url, { method: "POST", body }, signal);
  if (response.ok) return readToken(text, url);
  const reason = text.includes("invalid_grant") ? "wrong user name or password" : response.statusText;
  throw new Error(`Signing in as ${user} failed: HTTP ${response.status}, ${reason}`);
}
