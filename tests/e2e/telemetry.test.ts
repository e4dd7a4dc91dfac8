import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { readInfo } from "@mcptt/mcptt";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import {
  alertRules,
  dashboardQueries,
  metricPages,
  monitoringFile,
  scrape,
  startPrometheus,
} from "../support/monitoring.ts";
import { needTool } from "../support/needs.ts";
import { startOtlpReceiver } from "../support/otlp.ts";
import { EVERY_RIGHT, nextRing } from "../support/private-calls.ts";
import { DOMAIN, fleetOf, framesOf, GROUP, PASSWORD, radiosOn, type TestRadio, userId } from "../support/radios.ts";

// Each test that makes a group call has two users and a group of its own.
const GROUPS = ["traced", "counted", "carried"].map((name, index) => ({
  id: `sip:${name}@${DOMAIN}`,
  kind: "prearranged",
  members: [userId(2 * index + 1), userId(2 * index + 2)],
}));
const crewOf = (index: number) => Promise.all([1, 2].map((n) => signIn(2 * index + n, { groups: [GROUPS[index].id] })));

let cluster: Cluster;
let receiver: Awaited<ReturnType<typeof startOtlpReceiver>>;
const { signIn, signOutAll } = radiosOn(() => cluster);
beforeAll(async () => {
  receiver = await startOtlpReceiver();
  const fleet = fleetOf(12, GROUPS);
  for (const user of fleet.users) Object.assign(user, { allow: EVERY_RIGHT });
  cluster = await startCluster({ fleet, env: receiver.env });
});
afterEach(signOutAll);
afterAll(async () => {
  await cluster?.stop();
  receiver?.stop();
});

/** The trace that the edge began for the radio's INVITE. */
function traceOfCallBy(radio: TestRadio) {
  const callId = radio.sip.find(({ message }) => message.method === "INVITE")?.message.callId;
  const traceId = receiver.spans.find(({ attributes }) => attributes["sip.call_id"] === callId)?.traceId;
  return receiver.spans.filter((span) => span.traceId === traceId);
}

test("one call is one trace, from the caller's INVITE to the callee's BYE, over NATS, gRPC and Postgres", async () => {
  const [ann, bob] = await crewOf(0);
  const call = await ann.call(GROUPS[0].id);
  await call.talk(framesOf(1, 2));
  await (await bob.joined()).hangUp();
  await call.ended;

  await expect
    .poll(() => traceOfCallBy(ann).map(({ service, name }) => `${service}: ${name}`))
    .toEqual(
      expect.arrayContaining([
        "mcptt-participating: participating INVITE",
        "mcptt-participating: participating ACK",
        "mcptt-controlling: controlling INVITE",
        "mcptt-controlling: postgres commit",
        "mcptt-affiliation: /mcptt.affiliation.v1.AffiliationService/GetAffiliated",
        "mcptt-media: /mcptt.media.v1.MediaService/Reserve",
        "mcptt-controlling: controlling 200 INVITE",
        "mcptt-controlling: controlling floorReport",
        "mcptt-controlling: controlling BYE",
      ]),
    );
  const orphans = () => {
    const trace = traceOfCallBy(ann);
    return trace.filter(
      (span) => span.service !== "mcptt-sip-edge" && !trace.some(({ spanId }) => spanId === span.parentSpanId),
    );
  };
  await expect.poll(orphans).toEqual([]);
});

test("a refusal's span names the group, clause and step, and its log line the trace", async () => {
  const ann = await signIn(7, { groups: [] });
  await expect(ann.call(GROUP)).rejects.toThrow("120");
  await expect
    .poll(() => traceOfCallBy(ann).find(({ name }) => name === "controlling INVITE")?.attributes)
    .toMatchObject({
      "mcptt.refused_by": "10.1.1.4.2 8a",
      "mcptt.warning": 120,
      "mcptt.group": GROUP,
      "sip.call_id": expect.any(String),
    });
  const lines = () => cluster.logs("controlling").match(/\{.*"refused"\}/g) ?? [];
  await expect
    .poll(() => lines().map((line) => JSON.parse(line)))
    .toContainEqual(expect.objectContaining({ step: "10.1.1.4.2 8a", trace_id: traceOfCallBy(ann)[0].traceId }));
});

test("no span or log holds a password or a token", async () => {
  const ann = await signIn(8, { groups: [] });
  const publish = ann.sip.find(({ message }) => message.method === "PUBLISH")?.message;
  const [, , signature] = (publish && readInfo(publish)?.accessToken?.split(".")) || [];
  await expect
    .poll(() => receiver.spans.some(({ attributes }) => attributes["sip.call_id"] === publish?.callId))
    .toBe(true);
  const written = JSON.stringify(receiver.spans) + cluster.logs();
  expect(signature).toMatch(/^[\w-]{80,}$/);
  expect([written.includes(signature), written.includes(PASSWORD)]).toEqual([false, false]);
});

describe("metrics", () => {
  type Selector = [name: string, labels?: Record<string, string>];
  const SET_UPS = "mcptt_call_setup_duration_seconds_count";
  const GRANTS = "mcptt_floor_access_duration_seconds_count";
  const calls = (outcome: string, more = {}): Selector => ["mcptt_calls_total", { outcome, ...more }];

  /** Returns a check of how much each series has grown since. */
  async function growth() {
    const before = await scrape(cluster);
    return (...expected: [Selector, number][]) =>
      expect
        .poll(async () => {
          const now = await scrape(cluster);
          return expected.map(([selector]) => [selector, now.sum(...selector) - before.sum(...selector)]);
        })
        .toEqual(expected);
  }

  test("a group call is counted and timed, with its floor requests and its speech", async () => {
    const grew = await growth();
    const [ann, bob] = await crewOf(1);
    const call = await ann.call(GROUPS[1].id, { implicitFloor: false });
    const joined = await bob.joined();
    await call.requestFloor();
    const reply = joined.talk(framesOf(2, 4));
    await expect.poll(() => bob.events).toContain("queued 1");
    await call.releaseFloor();
    await reply;
    await grew(
      [calls("answered", { status: "200", warning: "none", for_help: "false" }), 1],
      [[SET_UPS, { type: "group", session: "on-demand" }], 1],
      [[GRANTS, { queued: "false" }], 1],
      [[GRANTS, { queued: "true" }], 1],
      [["mcptt_rtp_packets_received_total"], expect.toSatisfy((count) => count >= 4)],
      [["mcptt_rtp_packets_sent_total"], expect.toSatisfy((count) => count >= 4)],
      [["mcptt_rtp_packets_lost_total"], 0],
      [["mcptt_sip_requests_total", { method: "INVITE" }], 1],
    );
  });

  test("so is a call on a pre-established session, and the session itself is no call", async () => {
    const grew = await growth();
    const [ann] = await crewOf(2);
    await ann.preEstablish();
    await ann.call(GROUPS[2].id);
    await expect(ann.call(`sip:nobody@${DOMAIN}`)).rejects.toThrow();
    await grew(
      [calls("answered"), 1],
      [calls("refused"), 1],
      [["mcptt_calls_total"], 2],
      [[SET_UPS, { session: "pre-established" }], 1],
    );
  });

  test("refusals are counted by warning and step, and a call for help apart", async () => {
    const grew = await growth();
    const ann = await signIn(9, { groups: [] });
    await expect(ann.call(GROUP)).rejects.toThrow("120");
    await expect(ann.call(GROUP, { priority: "emergency" })).rejects.toThrow();
    await grew(
      [calls("refused", { status: "403", warning: "120", for_help: "false" }), 1],
      [calls("refused", { for_help: "true" }), 1],
      [["mcptt_calls_total"], 2],
      [["mcptt_refusals_total", { component: "controlling", step: "10.1.1.4.2 8a", warning: "120" }], 1],
    );
  });

  test("set-up ends when a call rings; one that is given up or declined is told from a failure", async () => {
    const grew = await growth();
    const [ann, bob, cat] = await Promise.all([10, 11, 12].map((n) => signIn(n, { groups: [], answerMode: "manual" })));
    const [giveUp, rings] = [new AbortController(), [nextRing(bob), nextRing(cat)]];
    const first = ann.private.call(bob.id, { answer: "manual", signal: giveUp.signal }).catch(() => "ended");
    await grew([[SET_UPS, { type: "private" }], 1], [["mcptt_calls_total"], 0]);
    giveUp.abort();
    expect(await first).toBe("ended");
    await grew([calls("cancelled"), 1]);
    const second = ann.private.call(cat.id, { answer: "manual" }).catch(() => "ended");
    await (await rings[1]).decline();
    expect(await second).toBe("ended");
    await grew([calls("unanswered"), 1], [["mcptt_calls_total"], 2]);
  });

  test("each service reports its partitions and commits, the same by OTLP as to Prometheus", async () => {
    const hosts = ["sip-edge", "participating", "controlling", "affiliation"];
    const owned = async () => {
      const { sum } = await scrape(cluster);
      return hosts.map((component) => sum("mcptt_partitions_owned", { component }));
    };
    await expect.poll(owned).toEqual([64, 64, 64, 64]);
    const { samples, sum } = await scrape(cluster);
    for (const component of hosts) expect(sum("mcptt_commit_duration_seconds_sum", { component })).toBeGreaterThan(0);

    // As a collector names them.
    const exported = () =>
      [...receiver.metrics.values()]
        .flatMap(({ points }) => points)
        .map(({ name, unit, labels }) => ({
          name: name.replaceAll(".", "_") + ({ s: "_seconds", By: "_bytes" }[unit] ?? ""),
          labels,
        }));
    const scraped = samples
      .filter(({ name }) => !/_(bucket|sum)$/.test(name))
      .map(({ name, labels }) => ({ name: name.replace(/_(total|count)$/, ""), labels }));
    await expect.poll(exported).toEqual(expect.arrayContaining(scraped));
    const { resource, points } = receiver.metrics.get("mcptt-controlling");
    expect(resource).toHaveProperty(["service.instance.id"]);
    expect(points.find(({ name }) => name === "mcptt.commit.duration").value).toBeGreaterThan(0);
  });

  // These rest on the series that the tests above have made.
  test("the alerts, the dashboard and the manual name only metrics and labels that are emitted", async () => {
    const { samples } = await scrape(cluster);
    const manual = readFileSync(new URL("../../docs/telemetry.md", import.meta.url), "utf8");
    const namesIn = (text: string) => text.match(/\bmcptt_\w+/g) ?? [];
    const families = (names: string[]) => new Set(names.map((name) => name.replace(/_(bucket|sum|count)$/, "")));
    expect(families(namesIn(manual))).toEqual(families(samples.map(({ name }) => name)));

    for (const query of [...alertRules().map(({ expr }) => expr), ...dashboardQueries()]) {
      const series = samples.filter(({ name }) => namesIn(query).includes(name));
      expect(new Set(series.map(({ name }) => name)), query).toEqual(new Set(namesIn(query)));
      const grouped = [...query.matchAll(/by \(([^)]*)\)/g)].flatMap(([, list]) => list.split(", "));
      const labels = ["namespace", "instance", ...series.flatMap((one) => Object.keys(one.labels))];
      expect(labels, query).toEqual(expect.arrayContaining([...grouped, ...(query.match(/\w+(?=!?=~?")/g) ?? [])]));
    }
  });

  test("promtool accepts every /metrics page, and a real Prometheus has data for every panel", async (context) => {
    const query = await startPrometheus(needTool(context, "prometheus"), cluster);
    for (const input of await metricPages(cluster))
      execFileSync(needTool(context, "promtool"), ["check", "metrics"], { input });
    await expect.poll(() => query("count(mcptt_ready) == 7"), { interval: 200, timeout: 40_000 }).toHaveLength(1);
    for (const panel of dashboardQueries()) await expect.poll(() => query(panel), { message: panel }).not.toEqual([]);
  });
});

test("each alert fires when it should, and the manual says what to do", (context) => {
  const promtool = needTool(context, "promtool");
  execFileSync(promtool, ["check", "rules", "--lint-fatal", monitoringFile("alerts.yaml")]);
  execFileSync(promtool, ["test", "rules", monitoringFile("alerts.test.yaml")]);
  const alertsIn = (path: string | URL) => new Set(readFileSync(path, "utf8").match(/\bMcptt[A-Z]\w+/g));
  const alerts = new Set(alertRules().map(({ alert }) => alert));
  expect(alertsIn(monitoringFile("alerts.test.yaml"))).toEqual(alerts);
  expect(alertsIn(new URL("../../docs/alerts.md", import.meta.url))).toEqual(alerts);
});
