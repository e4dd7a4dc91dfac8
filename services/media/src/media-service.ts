import { setTimeout as delay } from "node:timers/promises";
import { MediaServiceService, type ReservedPorts, type WantedPorts, type WatchResponse } from "@mcptt/proto/media";
import { newId, RpcServer, type Service } from "@mcptt/runtime";
import type { Sessions } from "./sessions/sessions.ts";
import type { MediaSettings } from "./settings.ts";

const TICK_MS = 1000;
const DRAIN_CHECK_MS = 50;
/** After a crash, calls reclaim their ports as soon as their owners reach us. New legs wait so as not to take one. */
const RECLAIM_MS = 250;

/** Serves mcptt.media.v1.MediaService. */
export async function serveMedia(service: Service<MediaSettings>, sessions: Sessions): Promise<void> {
  const incarnation = newId();
  const watchers = new Set<(response: WatchResponse) => void>();
  const state = (): WatchResponse => ({ incarnation, legs: sessions.pool.pairsInUse, draining: sessions.draining });
  const tellWatchers = (): void => {
    for (const send of watchers) send(state());
  };
  let reclaiming: Promise<void> | undefined;
  const reached = (): Promise<void> => {
    reclaiming ??= delay(RECLAIM_MS);
    return reclaiming;
  };

  setInterval(() => {
    sessions.sweep(performance.now());
    tellWatchers();
  }, TICK_MS);

  service.onDrain(async () => {
    sessions.draining = true;
    tellWatchers();
    const deadline = performance.now() + service.settings.MCPTT_MEDIA_DRAIN_MS;
    while (sessions.size > 0 && performance.now() < deadline) await delay(DRAIN_CHECK_MS);
    if (sessions.size > 0) service.log.warn({ sessions: sessions.size }, "the grace period is over; dropping sessions");
  });

  await new RpcServer(service)
    .unary(MediaServiceService.reserve, async ({ wanted }) => {
      await reached();
      return { reserved: wanted.map((one) => reserve(sessions, one)) };
    })
    .unary(MediaServiceService.sync, ({ updates }) => {
      void reached();
      return { results: updates.map((update) => sessions.sync(update, performance.now())) };
    })
    .stream(MediaServiceService.watch, (_request, send) => {
      void reached();
      watchers.add(send);
      send(state());
      return () => watchers.delete(send);
    })
    .listen();
}

function reserve(sessions: Sessions, { session, legs, relay }: WantedPorts): ReservedPorts {
  try {
    return { ports: sessions.reserve(session, legs, performance.now(), relay), refusal: "" };
  } catch (error) {
    return { ports: [], refusal: (error as Error).message };
  }
}
