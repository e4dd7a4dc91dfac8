import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { connectNats } from "../src/bus/connection.ts";
import { createLog, parseSettings } from "../src/index.ts";

test("NATS is tried again when it finds us too slow to authenticate, but not when it refuses us", async () => {
  let connections = 0;
  const server = createServer((socket) => {
    const error = ++connections <= 3 ? "Authentication Timeout" : "Authorization Violation";
    socket.on("error", () => {}).write('INFO {"version":"2.14.0","proto":1,"auth_required":true}\r\n');
    socket.once("data", () => socket.end(`-ERR '${error}'\r\n`));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const settings = parseSettings({}, { NATS_URL: `nats://token@127.0.0.1:${server.address().port}` });
  const connecting = connectNats({ name: "test", settings, log: createLog("test", "silent") });
  await expect(connecting).rejects.toThrow(/^NATS_URL: .*Authorization Violation/);
});
