import { AsyncLocalStorage } from "node:async_hooks";
import { type Span, TraceFlags } from "@opentelemetry/api";

/** Emptied when its work is done, so that a socket or timer that the work made does not carry the span for ever. */
const scopes = new AsyncLocalStorage<{ span: Span | undefined }>();
let openScopes = 0;
let immediate: Span | undefined;

export const isSampledSpan = (span: Span): boolean => (span.spanContext().traceFlags & TraceFlags.SAMPLED) !== 0;

export const activeSpan = (): Span | undefined => immediate ?? (openScopes > 0 ? scopes.getStore()?.span : undefined);

/**
 * Makes `span` the active one for `work`. Following a span over `await` slows every promise of the process, so that is
 * switched on only while sampled work is under way. Any other span is active until the first `await`.
 */
export function withSpan<Result>(span: Span | undefined, work: () => Result): Result {
  const outer = immediate;
  immediate = span;
  try {
    if (span && isSampledSpan(span)) return followed(span, work);
    return openScopes > 0 ? scopes.run({ span }, work) : work();
  } finally {
    immediate = outer;
  }
}

function followed<Result>(span: Span, work: () => Result): Result {
  const scope: { span: Span | undefined } = { span };
  const close = (): void => {
    scope.span = undefined;
    if (--openScopes === 0) scopes.disable();
  };
  openScopes++;
  let result: Result | undefined;
  try {
    result = scopes.run(scope, work);
    return result;
  } finally {
    if (result instanceof Promise) result.then(close, close);
    else close();
  }
}
