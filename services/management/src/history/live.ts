import type { Service } from "@mcptt/runtime";
import type { Api } from "../admin-api/api.ts";
import type { ChangeFeed } from "../directory/changes.ts";
import { HttpProblem } from "../http/problem.ts";
import { repeat } from "../views/repeat.ts";
import { type LiveFeed, MAX_LISTENERS } from "./live-feed.ts";

const TICK = 200;
const EVENT_STREAM = "text/event-stream";

export function liveRoute(api: Api, service: Service, feed: LiveFeed, fleet: ChangeFeed): void {
  fleet.watch((change) => feed.noteFleetChange(change));
  repeat(service, "feed live listeners", TICK, () => feed.tick());
  service.onDrain(() => feed.close());
  service.onStop(() => feed.close());
  api.route(
    {
      method: "GET",
      path: "/live",
      name: "followLive",
      summary: "Server-sent events: reset, calls, affiliations, sign-ins, alerts, emergencies and fleet",
      streams: EVENT_STREAM,
    },
    ({ reply }) => {
      if (feed.size >= MAX_LISTENERS) throw new HttpProblem(503, `The live feed has ${MAX_LISTENERS} listeners.`);
      const headers = { "content-type": EVENT_STREAM, "cache-control": "no-store", "x-accel-buffering": "no" };
      const { raw } = reply.hijack();
      raw.writeHead(200, headers).flushHeaders();
      if (!raw.destroyed) feed.add(raw);
    },
  );
}
