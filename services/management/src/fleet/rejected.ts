export interface Objection {
  /** The entry that is at fault. */
  id: string;
  reason: string;
}

/** Entries that are sound in themselves, but do not fit the stored fleet. */
export class Rejected extends Error {
  /** A conflict is with something that exists. */
  readonly kind: "conflict" | "invalid";
  readonly objections: Objection[];

  constructor(kind: Rejected["kind"], objections: Objection[]) {
    const others = objections.length > 1 ? ` (and ${objections.length - 1} more)` : "";
    super(`${objections[0]?.id}: ${objections[0]?.reason}${others}`);
    this.kind = kind;
    this.objections = objections;
  }
}
