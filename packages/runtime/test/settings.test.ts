import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { z } from "zod";
import { generatedFiles } from "../../../scripts/settings/generate.ts";
import { fillPage, tableOf } from "../../../scripts/settings/table.ts";
import { parseSettings } from "../src/index.ts";

test("the configuration reference and the list of names are current", async () => {
  for (const [path, text] of await generatedFiles()) {
    expect(readFileSync(path, "utf8"), `${path} is out of date: run "npm run settings"`).toBe(text);
  }
});

test("a setting with no description, or with no place on the page, fails the generator", () => {
  expect(() => tableOf({ MCPTT_NEW: z.string() })).toThrow("MCPTT_NEW has no description");
  expect(() => fillPage("# Page", new Map([["keys", "table"]]))).toThrow("<!-- generated: keys -->");
});

test("every wrong value and unknown name is named at once, without the unknown one's value", () => {
  const env = { MCPTT_RETENTION_DAYS: "soon", MCPTT_ADMIN_TOKNE: "hunter2", mcptt_domain: "a", MCPTT_COLOUR: "red" };
  expect(() => parseSettings({}, env)).toThrow(
    new RegExp(
      [
        "^MCPTT_RETENTION_DAYS: [^;]+",
        "MCPTT_ADMIN_TOKNE: no such setting \\(did you mean MCPTT_ADMIN_TOKEN\\?\\)",
        "mcptt_domain: no such setting \\(did you mean MCPTT_DOMAIN\\?\\)",
        "MCPTT_COLOUR: no such setting$",
      ].join("; "),
    ),
  );
});

test("another service's settings, the CLI's, and Kubernetes' service links are let through", () => {
  const env = {
    MCPTT_DOMAIN: "Fire.Example",
    MCPTT_MEDIA_PORTS: "10000-10099",
    MCPTT_PASSWORD: "secret",
    MCPTT_HTTP_SERVICE_HOST: "127.0.0.1",
    MCPTT_HTTP_SERVICE_PORT_WEB: "80",
    MCPTT_HTTP_PORT: "tcp://127.0.0.1:80",
    MCPTT_HTTP_PORT_80_TCP_ADDR: "127.0.0.1",
  };
  expect(parseSettings({}, env).MCPTT_DOMAIN).toBe("fire.example");
  expect(() => parseSettings({}, { MCPTT_HTTP_PORT: "80" })).toThrow("MCPTT_HTTP_PORT: no such setting");
});
