/** A protobuf sub-message that its writer always sets. */
export function required<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error("a required field is missing");
  return value;
}
