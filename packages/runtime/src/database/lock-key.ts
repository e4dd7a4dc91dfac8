import { createHash } from "node:crypto";

/** A positive int4 for an advisory lock. */
export const lockKey = (name: string): number => createHash("sha256").update(name).digest().readUInt32BE() >>> 1;
