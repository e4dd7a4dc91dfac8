import { Watched } from "../parts/watched.ts";
import { request } from "./api.ts";

export const RETRY_MS = 1000;
/** The server speaks at least every 15 s. */
const MAX_SILENCE_MS = 25_000;

export type Topic = "calls" | "affiliations" | "sign-ins" | "alerts" | "emergencies";
export type News =
  { event: "reset" } | { event: "fleet"; users: string[]; groups: string[] } | { event: Topic; items: unknown[] };

export const connection = new Watched<"connecting" | "live" | "lost">("connecting");
const listeners = new Set<(news: News) => void>();

/** Returns the way to stop. */
export function onNews(listener: (news: News) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function take(frame: string): void {
  const [, event, data] = /^event: (.+)\ndata: (.+)$/s.exec(frame) ?? [];
  if (!data) return;
  connection.value = "live";
  const news: News = { ...JSON.parse(data), event };
  for (const listener of [...listeners]) listener(news);
}

/** EventSource cannot send a token. */
async function listen(stopped: AbortSignal): Promise<void> {
  const silent = new AbortController();
  const giveUp = (): void => silent.abort();
  let watchdog = setTimeout(giveUp, MAX_SILENCE_MS);
  const { body } = await request("live", { signal: AbortSignal.any([stopped, silent.signal]) });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    clearTimeout(watchdog);
    watchdog = setTimeout(giveUp, MAX_SILENCE_MS);
    const frames = (rest + chunk.value).split("\n\n");
    rest = frames.pop() ?? "";
    frames.forEach(take);
  }
}

/** Follows the live feed, and connects again whenever it is lost. */
export async function followFeed(stopped: AbortSignal): Promise<void> {
  connection.value = "connecting";
  while (!stopped.aborted) {
    // Whatever ended it, the page says that it is not live.
    await listen(stopped).catch(() => {});
    if (!stopped.aborted) connection.value = "lost";
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
