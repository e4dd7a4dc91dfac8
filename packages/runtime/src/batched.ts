import type { Span } from "@opentelemetry/api";
import { activeSpan, isSampledSpan, withSpan } from "./telemetry/active-span.ts";

const MAX_BATCH = 1000;
/** The longest that questions wait for the call before theirs, which may be hanging. */
const MAX_LINGER = 20;

interface Waiting<Question, Answer> {
  question: Question;
  span: Span | undefined;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/**
 * Joins questions into calls of `askAll`, which answers in order: those of one turn of the event loop, or all that come
 * while a call is under way. So the busier a process is, the less each question costs.
 */
export function batched<Question, Answer>(
  askAll: (questions: Question[]) => Promise<Answer[]>,
): (question: Question) => Promise<Answer> {
  const waiting: Waiting<Question, Answer>[] = [];
  const ask = async (batch: Waiting<Question, Answer>[]): Promise<void> => {
    try {
      // A call has one parent, so it joins the first sampled trace among those that asked.
      const parent = batch.find(({ span }) => span && isSampledSpan(span))?.span;
      const answers = await withSpan(parent, () => askAll(batch.map(({ question }) => question)));
      if (answers.length !== batch.length) throw new Error(`${answers.length} answers to ${batch.length} questions`);
      for (const [index, answer] of answers.entries()) batch[index]?.resolve(answer);
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  };
  let scheduled = false;
  const flush = (): void => {
    scheduled = waiting.length > 0;
    if (!scheduled) return;
    const calls: Promise<void>[] = [];
    while (waiting.length > 0) calls.push(ask(waiting.splice(0, MAX_BATCH)));
    void new Promise((resolve) => {
      const linger = setTimeout(resolve, MAX_LINGER);
      void Promise.all(calls).then(() => resolve(clearTimeout(linger)));
    }).then(() => setImmediate(flush));
  };
  return (question) =>
    new Promise((resolve, reject) => {
      waiting.push({ question, span: activeSpan(), resolve, reject });
      if (!scheduled) setImmediate(flush);
      scheduled = true;
    });
}
