const MAX_ENTRIES = 4096;
const MAX_KEY_LENGTH = 512;

/** A pure function of a text that keeps its recent results. One call meets the same few texts in every message. */
export function memoised<Result>(work: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    const known = results.get(text);
    if (known !== undefined) return known;
    // A part of a string would keep its whole message alive. Half a surrogate pair does not survive the copy.
    const copy = text.length <= MAX_KEY_LENGTH && Buffer.from(text).toString();
    if (copy !== text) return work(text);
    const result = work(copy);
    if (results.size === MAX_ENTRIES) results.clear();
    results.set(copy, result);
    return result;
  };
}
