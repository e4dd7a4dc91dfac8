import { Report } from "@mcptt/proto/health";
import { expect, test } from "vitest";
import { Roster } from "../src/health/roster.ts";

function heard(...reports: [at: number, Partial<Report>][]) {
  const roster = new Roster();
  for (const [at, report] of reports) {
    roster.hear(Report.create({ service: "controlling", replica: "a", ready: true, ...report }), at);
  }
  return roster;
}
const controlling = (roster: Roster, since = 0) => roster.services(since).find((one) => one.service === "controlling");

test("a service is ok only while every replica is ready and every partition served", () => {
  const statusWith = (other: Partial<Report>) =>
    controlling(heard([0, { partitions: 32 }], [0, { replica: "b", ...other }]))?.status;
  expect(statusWith({ partitions: 32 })).toBe("ok");
  expect(statusWith({ partitions: 31 })).toBe("degraded");
  expect(statusWith({ partitions: 32, ready: false })).toBe("degraded");
  expect(controlling(heard([0, { ready: false }]))?.status).toBe("down");
  expect(controlling(heard())).toEqual({ service: "controlling", status: "down", replicas: [] });
});

test("a replica that falls silent is down for an hour, and one that says goodbye is gone at once", () => {
  const roster = heard([0, { partitions: 64 }], [0, { replica: "b" }], [1, { replica: "b", leaving: true }]);
  roster.forgetOld(3_600_000);
  expect(controlling(roster, 1)?.replicas).toMatchObject([{ name: "a", state: "down", partitions: 0 }]);
  roster.forgetOld(3_600_001);
  expect(controlling(roster, 1)?.replicas).toEqual([]);
});

test("a crash is counted, and replicas that share a machine's name stay apart", () => {
  const roster = heard([0, {}], [1, { startedAtMs: 1 }], [2, { startedAtMs: 1 }], [2, { healthPort: 9 }]);
  expect(controlling(roster)?.replicas).toMatchObject([{ restarts: 1 }, { restarts: 0 }]);
});
