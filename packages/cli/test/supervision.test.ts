import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { LogFile } from "../src/up/log-file.ts";
import { Supervisor } from "../src/up/supervisor.ts";

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("a full log moves aside, and only one old file is kept", () => {
  const folder = scratch();
  const log = new LogFile(join(folder, "a.log"), 4);
  for (const line of "1234567") log.write(Buffer.from(`${line}\n`));
  log.close();
  expect(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")])).toEqual([
    ["a.log", "7\n"],
    ["a.log.1", "5\n6\n"],
  ]);
});

test("a child is restarted at once, and with growing delays only when it keeps failing", async () => {
  const reports: string[] = [];
  const supervisor = await Supervisor.open(scratch(), (line) => reports.push(line));
  onTestFinished(() => supervisor.stop());
  await supervisor.start([
    {
      service: "flaky",
      replica: 0,
      readyText: "up",
      command: ({ first }) => ({ file: "/bin/sh", args: ["-c", first ? "echo up" : "exit 3"], options: {} }),
    },
  ]);
  await expect.poll(() => reports.length).toBeGreaterThanOrEqual(5);
  const delays = reports.slice(0, 5).map((line) => /restarting it(?: in (\d+) ms)?/.exec(line)?.[1]);
  expect(delays).toEqual([undefined, undefined, undefined, "100", "200"]);
  expect(reports[1]).toBe("flaky-0 exited with status 3; restarting it");
});
