import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { Alarms } from "./alarms/banner.tsx";
import { HealthLight } from "./health/health.tsx";
import { pageAt, SECTIONS } from "./pages.tsx";
import { address, hrefOf } from "./parts/address.ts";
import { Badge, inWords } from "./parts/layout.tsx";
import { useWatched } from "./parts/watched.ts";
import { signOut } from "./server/api.ts";
import { connection, followFeed } from "./server/feed.ts";
import { SituationContext, useFollowedSituation } from "./server/situation.ts";
import type { Caller } from "./server/types.ts";

/** A key works the first control that names it in aria-keyshortcuts, unless text is being typed. */
function takeShortcut(event: KeyboardEvent): void {
  const { target, key, ctrlKey, metaKey, altKey, repeat } = event;
  if (!(target instanceof HTMLElement) || ctrlKey || metaKey || altKey || repeat) return;
  if (target.matches("textarea, select, input:not([type=checkbox], [type=range])")) {
    if (key === "Escape") target.blur();
    return;
  }
  const control = document.querySelector<HTMLElement>(`[aria-keyshortcuts="${CSS.escape(key)}" i]`);
  if (!control) return;
  event.preventDefault();
  if (control instanceof HTMLInputElement) control.focus();
  else control.click();
}

export function Shell({ caller }: { caller: Caller }): VNode {
  const steps = useWatched(address);
  const state = useWatched(connection);
  const situation = useFollowedSituation();
  const fault = state === "lost" ? "The connection to the server is lost." : situation.error;
  useEffect(() => {
    const stop = new AbortController();
    void followFeed(stop.signal);
    addEventListener("keydown", takeShortcut, { signal: stop.signal });
    return () => stop.abort();
  }, []);
  return (
    <SituationContext.Provider value={situation}>
      <header>
        <span class="brand">MCPTT</span>
        <nav aria-label="Pages">
          {SECTIONS.map((section, index) => (
            <a
              key={section}
              href={hrefOf(section)}
              aria-current={section === (steps[0] || SECTIONS[0]) ? "page" : undefined}
              aria-keyshortcuts={String(index + 1)}
            >
              {inWords(section)}
            </a>
          ))}
        </nav>
        <Badge tone={fault ? "danger" : state === "live" ? "good" : "plain"}>
          {fault ? "Not live" : inWords(state)}
        </Badge>
        <HealthLight />
        <span class="quiet">
          {caller.name}
          {caller.role === "read-only" && " (read-only)"}
        </span>
        <button type="button" onClick={signOut}>
          Leave
        </button>
      </header>
      <Alarms fault={fault} />
      <main key={hrefOf(...steps)} class={fault ? "stale" : ""}>
        {/* The feed begins with a reset, which would fetch the page a second time. */}
        {state !== "connecting" && pageAt(steps)}
      </main>
    </SituationContext.Provider>
  );
}
