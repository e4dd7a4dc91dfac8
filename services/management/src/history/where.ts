/**
 * A WHERE clause of those conditions that are given a value, for which `?` stands, or `?1` and `?2` for the two of a
 * pair. A condition without `?` needs `true`. The values come after `first`.
 */
export function where(conditions: Record<string, unknown>, ...first: unknown[]): [text: string, values: unknown[]] {
  const values = [...first];
  const clauses = Object.entries(conditions).flatMap(([condition, value]) => {
    if (value === undefined || value === false) return [];
    return condition.replace(/\?(\d?)/g, (_mark, n) => `$${values.push(n ? (value as unknown[])[n - 1] : value)}`);
  });
  return [clauses.length > 0 ? `WHERE (${clauses.join(") AND (")})` : "", values];
}
