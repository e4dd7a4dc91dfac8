import { closeSync, fstatSync, openSync, renameSync, writeSync } from "node:fs";

const MAX_BYTES = 10 * 1024 * 1024;

/** A log that moves to PATH.1 when it is full. */
export class LogFile {
  readonly path: string;
  readonly #maxBytes: number;
  #descriptor: number | undefined;
  #size = 0;

  constructor(path: string, maxBytes = MAX_BYTES) {
    this.path = path;
    this.#maxBytes = maxBytes;
  }

  write(chunk: Buffer): void {
    try {
      if (this.#descriptor === undefined) {
        this.#descriptor = openSync(this.path, "a", 0o600);
        this.#size = fstatSync(this.#descriptor).size;
      }
      this.#size += writeSync(this.#descriptor, chunk);
      if (this.#size < this.#maxBytes) return;
      this.close();
      renameSync(this.path, `${this.path}.1`);
    } catch {
      // A full disk costs log lines, not calls.
    }
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}
