import { parseSettings } from "@mcptt/runtime";
import { expect, test } from "vitest";
import { createApp } from "../src/http/server.ts";
import { settingsShape } from "../src/settings.ts";

test.for([
  ["nobody", "", "127.0.1.1", "127.0.1.1"],
  ["a proxy", "127.0.1.0/24", "127.0.1.1", "127.0.0.9"],
  ["a proxy seen through IPv6", "127.0.1.0/24", "::ffff:127.0.1.1", "127.0.0.9"],
  ["another than the sender", "127.0.1.0/24", "127.0.2.1", "127.0.2.1"],
])("with %s trusted, the source is the last address that no proxy has", async ([, proxies, remoteAddress, source]) => {
  const app = createApp({ settings: parseSettings(settingsShape, { MCPTT_HTTP_PROXIES: proxies }) });
  app.get("/", ({ ip }) => ip);
  const headers = { "x-forwarded-for": "127.0.0.8, 127.0.0.9" };
  expect((await app.inject({ url: "/", remoteAddress, headers })).body).toBe(source);
});
