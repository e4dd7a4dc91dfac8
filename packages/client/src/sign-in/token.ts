import { setTimeout as sleep } from "node:timers/promises";
import { canonicalUri } from "@mcptt/sip";
import type { RadioOptions } from "../options.ts";
import { HAND_OVER_MS, RECONNECT_MS } from "../sip/refresh.ts";
import { userName } from "../sip/user-agent.ts";

const TIMEOUT_MS = 15_000;

export interface Token {
  accessToken: string;
  mcpttId: string;
}

async function post(url: URL, body: URLSearchParams, signal: AbortSignal): Promise<[Response, string]> {
  try {
    const limit = AbortSignal.timeout(TIMEOUT_MS);
    // A redirect would carry the password elsewhere.
    const response = await fetch(url, {
      method: "POST",
      body,
      redirect: "error",
      signal: AbortSignal.any([signal, limit]),
    });
    const text = await response.text();
    // Also keeps `limit` referenced: Node 20 collects a timeout that only AbortSignal.any holds.
    limit.throwIfAborted();
    return [response, text];
  } catch (cause) {
    signal.throwIfAborted();
    const { message, cause: inner } = cause as Error & { cause?: NodeJS.ErrnoException };
    throw new Error(`Cannot reach ${url.origin}: ${inner?.code ?? inner?.message ?? message}`, { cause });
  }
}

async function postPatiently(url: URL, body: URLSearchParams, signal: AbortSignal): Promise<[Response, string]> {
  for (const giveUpAt = Date.now() + HAND_OVER_MS; ; await sleep(RECONNECT_MS, undefined, { signal })) {
    try {
      return await post(url, body, signal);
    } catch (error) {
      if (signal.aborted || Date.now() > giveUpAt) throw error;
    }
  }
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
  const { user, password, http, retryForMs = 30_000 } = options;
  if (!/^https?:\/\//i.test(http) || !URL.canParse(http)) throw new Error(`${JSON.stringify(http)} is not an HTTP URL`);
  const url = new URL("idms/token", http.endsWith("/") ? http : `${http}/`);
  const body = new URLSearchParams({ grant_type: "password", username: userName(user), password });
  for (const giveUpAt = Date.now() + retryForMs; ; ) {
    const [response, text] = await postPatiently(url, body, signal);
    if (response.ok) return readToken(text, url);
    const delay = Math.max(Number(response.headers.get("retry-after") ?? Number.NaN) * 1000, 100);
    if (response.status === 503 && Date.now() + delay <= giveUpAt) await sleep(delay, undefined, { signal });
    else {
      const reason = text.includes("invalid_grant") ? "wrong user name or password" : response.statusText;
      throw new Error(`Signing in as ${user} failed: HTTP ${response.status}, ${reason}`);
    }
  }
}
