import { setTimeout as sleep } from "node:timers/promises";
import type { RadioOptions } from "../options.ts";
import { HAND_OVER_MS, RECONNECT_MS } from "../sip/refresh.ts";

const TIMEOUT_MS = 15_000;

type Request = Pick<RequestInit, "method" | "headers" | "body">;
type Answer = [response: Response, text: string];

export function urlOf({ http }: RadioOptions, path: string): URL {
  if (!/^https?:\/\//i.test(http) || !URL.canParse(http)) throw new Error(`${JSON.stringify(http)} is not an HTTP URL`);
  return new URL(path, http.endsWith("/") ? http : `${http}/`);
}

async function askOnce(url: URL, request: Request, signal: AbortSignal): Promise<Answer> {
  try {
    const limit = AbortSignal.timeout(TIMEOUT_MS);
    // A redirect would carry the password or token elsewhere.
    const response = await fetch(url, { ...request, redirect: "error", signal: AbortSignal.any([signal, limit]) });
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

async function askPatiently(url: URL, request: Request, signal: AbortSignal): Promise<Answer> {
  for (const giveUpAt = Date.now() + HAND_OVER_MS; ; await sleep(RECONNECT_MS, undefined, { signal })) {
    try {
      return await askOnce(url, request, signal);
    } catch (error) {
      if (signal.aborted || Date.now() > giveUpAt) throw error;
    }
  }
}

/** Waits out 503s with Retry-After, and resolves with any other response. */
export async function ask(
  { retryForMs = 30_000 }: RadioOptions,
  url: URL,
  request: Request,
  signal: AbortSignal,
): Promise<Answer> {
  for (const giveUpAt = Date.now() + retryForMs; ; ) {
    const [response, text] = await askPatiently(url, request, signal);
    const delay = Math.max(Number(response.headers.get("retry-after") ?? Number.NaN) * 1000, 100);
    if (response.status === 503 && Date.now() + delay <= giveUpAt) await sleep(delay, undefined, { signal });
    else return [response, text];
  }
}
