import type { VNode } from "preact";
import { useWatched, Watched } from "./watched.ts";

const clock = new Watched(Date.now());
setInterval(() => {
  clock.value = Date.now();
}, 1000);

/** Draws the component again each second. */
export function useNow(): number {
  useWatched(clock);
  return Date.now();
}

export function formatDuration(milliseconds: number): string {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const pad = (value: number): string => String(value).padStart(2, "0");
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  return `${hours > 0 ? `${hours}:${pad(minutes)}` : minutes}:${pad(seconds % 60)}`;
}

export function Elapsed({ since, until }: { since: string; until?: string | undefined }): VNode {
  const now = useNow();
  return <span class="figure">{formatDuration((until ? Date.parse(until) : now) - Date.parse(since))}</span>;
}

/** In the browser's time zone, with the date unless it is today. */
export function Time({ at }: { at: string }): VNode {
  const date = new Date(at);
  const day = date.toDateString() === new Date().toDateString() ? "" : `${date.toLocaleDateString()} `;
  return (
    <time class="figure" dateTime={at} title={at}>
      {day + date.toLocaleTimeString([], { hourCycle: "h23" })}
    </time>
  );
}
