import { setImmediate as nextTurn } from "node:timers/promises";
import { diag, metrics, propagation, trace } from "@opentelemetry/api";
import { expect, onTestFinished, test, vi } from "vitest";
import { startOtlpReceiver } from "../../../tests/support/otlp.ts";
import { SPAN_BURST, SPANS_PER_SECOND } from "../src/telemetry/span-budget.ts";

/** A copy of the modules with the SDK started, whose clock stands still. */
async function tracingWith(settings = {}) {
  const receiver = await startOtlpReceiver();
  const { env } = process;
  const warnings: object[] = [];
  process.env = { ...receiver.env, OTEL_METRICS_EXPORTER: "none", ...settings };
  vi.resetModules();
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => {
    process.env = env;
    clock.mockRestore();
    for (const api of [trace, metrics, propagation, diag]) api.disable();
    vi.resetModules();
    receiver.stop();
  });
  const { startSdk } = await import("../src/telemetry/sdk.ts");
  const shutDown = await startSdk("test", {}, { warn: (fields) => warnings.push(fields) });
  const tracing = await import("../src/telemetry/tracing.ts");
  const { batched } = await import("../src/batched.ts");
  /** How many of `count` new Call-IDs are sampled. */
  const sampled = (count: number, begins?: "call" | "other") =>
    Array.from({ length: count }, (_, n) => tracing.startCallSpan("", `${begins} ${count} ${n}`, begins)).filter(
      (span) => span.isRecording(),
    ).length;
  return { ...tracing, batched, sampled, clock, shutDown, warnings, spans: receiver.spans };
}

test("by default all is traced until the budget is spent, calls longest, and then at a level rate", async () => {
  const { sampled, clock } = await tracingWith();
  expect(sampled(SPAN_BURST, "other")).toBe(SPAN_BURST / 2 + 1);
  expect(sampled(SPAN_BURST, "call")).toBe(SPAN_BURST / 2 - 1);
  clock.mockReturnValue(3000);
  expect([sampled(100, "other"), sampled(100, "call")]).toEqual([0, 3 * SPANS_PER_SECOND]);
});

test("a call is traced to its end or not at all, and repeating its Call-ID has a limit", async () => {
  const { startCallSpan, sampled, traceIdOf } = await tracingWith();
  const invite = startCallSpan("INVITE", "early", "call");
  expect(startCallSpan("BYE", "never begun").isRecording()).toBe(false);
  sampled(SPAN_BURST, "call");
  const byes = ["early", `${traceIdOf(invite)}.callee`].map((callId) => startCallSpan("BYE", callId));
  expect(byes.map((span) => span.isRecording() && traceIdOf(span))).toEqual([traceIdOf(invite), traceIdOf(invite)]);
  const repeats = Array.from({ length: 2 * SPAN_BURST }, () => startCallSpan("INFO", "early").isRecording());
  expect(repeats.filter(Boolean)).toHaveLength(SPAN_BURST - 2);
});

test("OTEL_TRACES_SAMPLER replaces the budget", async () => {
  const { sampled } = await tracingWith({ OTEL_TRACES_SAMPLER: "always_on" });
  expect(sampled(2 * SPAN_BURST, "other")).toBe(2 * SPAN_BURST);
});

test("an unsampled call exports nothing, and still has one trace id for its log lines", async () => {
  const { startCallSpan, startSpan, traceparentOf, traceIdOf, withSpan, shutDown, spans } = await tracingWith({
    OTEL_TRACES_SAMPLER: "always_off",
  });
  const root = startCallSpan("INVITE", "call", "call");
  const child = startSpan("child", traceparentOf(root));
  expect(traceIdOf(root)).toMatch(/^[0-9a-f]{32}$/);
  expect([withSpan(child, () => traceIdOf()), traceIdOf()]).toEqual([traceIdOf(root), undefined]);
  for (const span of [child, root]) span.end();
  await shutDown();
  expect(spans).toEqual([]);
});

test("a wrong setting is logged", async () => {
  const { warnings } = await tracingWith({ OTEL_TRACES_SAMPLER: "sometimes" });
  expect(warnings).toEqual([{ cause: expect.stringContaining("OTEL_TRACES_SAMPLER") }]);
});

test("a batch joins the trace of one who asked, and never that of the batch before", async () => {
  const { startTrace, withSpan, traceIdOf, batched } = await tracingWith();
  const [first, second] = [startTrace("first"), startTrace("second")];
  let later: Promise<unknown[]> | undefined;
  const ask = batched(async (questions: number[]) => {
    await nextTurn();
    later ??= Promise.all([withSpan(undefined, () => ask(2)), withSpan(second, () => ask(3))]);
    return questions.map(() => traceIdOf());
  });
  expect(await withSpan(first, () => ask(1))).toBe(traceIdOf(first));
  expect(await later).toEqual([traceIdOf(second), traceIdOf(second)]);
  expect(await ask(4)).toBeUndefined();
});
