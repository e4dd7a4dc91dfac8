import { SipError } from "../message.ts";
import { CR, endOfHead, LF } from "./fields.ts";
import { contentLength, type Frame, faultyFrame, type Head, readHead } from "./parse.ts";

const MAX_MESSAGE_BYTES = 65_535;
const EMPTY = Buffer.alloc(0);

const tooLarge = (): SipError => new SipError(413, `Message is larger than ${MAX_MESSAGE_BYTES} bytes`);

/** Cuts a TCP stream into messages (RFC 3261 18.3), in time linear in its length however it is chunked. */
export class StreamFramer {
  /** The next message's start cannot be found, so the connection must close. */
  broken = false;
  #buffer: Buffer = EMPTY;
  #start = 0;
  #end = 0;
  #scanned = 0;
  #blankLines = 0;
  #awaited: { head: Head; bodyAt: number; size: number } | undefined;

  get midMessage(): boolean {
    return this.#end > this.#start;
  }

  /** A "ping" is the double CRLF of RFC 5626 3.5.1. */
  push(chunk: Buffer): (Frame | "ping")[] {
    const found: (Frame | "ping")[] = [];
    if (this.broken) return found;
    this.#append(chunk);
    while (this.midMessage && !this.broken) {
      const first = this.#buffer[this.#start];
      if (first === CR || first === LF) {
        this.#start++;
        if (first === LF && ++this.#blankLines % 2 === 0 && found.at(-1) !== "ping") found.push("ping");
        continue;
      }
      this.#blankLines = 0;
      const frame = this.#cut(this.#buffer.subarray(this.#start, this.#end));
      if (!frame) break;
      found.push(frame);
    }
    if (!this.midMessage) this.#append(EMPTY);
    return found;
  }

  #append(chunk: Buffer): void {
    const held = this.#end - this.#start;
    if (held === 0) {
      [this.#buffer, this.#start, this.#end] = [chunk, 0, chunk.length];
      return;
    }
    if (this.#end + chunk.length > this.#buffer.length) {
      const grown = Buffer.allocUnsafe(2 * (held + chunk.length));
      this.#buffer.copy(grown, 0, this.#start, this.#end);
      [this.#buffer, this.#start, this.#end] = [grown, 0, held];
    }
    this.#end += chunk.copy(this.#buffer, this.#end);
  }

  #cut(bytes: Buffer): Frame | undefined {
    if (!this.#awaited) {
      const bodyAt = endOfHead(bytes, this.#scanned);
      this.#scanned = bodyAt < 0 ? bytes.length : 0;
      if (bodyAt < 0 && bytes.length <= MAX_MESSAGE_BYTES) return undefined;
      const head = readHead(bytes.subarray(0, bodyAt < 0 ? bytes.lastIndexOf(LF) + 1 : bodyAt));
      try {
        if (bodyAt < 0) throw tooLarge();
        const length = contentLength(head);
        if (length === undefined) throw new SipError(400, "Missing Content-Length");
        if (bodyAt + length > MAX_MESSAGE_BYTES) throw tooLarge();
        this.#awaited = { head, bodyAt, size: bodyAt + length };
      } catch (error) {
        this.broken = true;
        return faultyFrame(head, error);
      }
    }
    const { head, bodyAt, size } = this.#awaited;
    if (bytes.length < size) return undefined;
    this.#awaited = undefined;
    this.#start += size;
    // A copy, so that a body that is kept does not pin the whole read buffer.
    return { head, body: Buffer.from(bytes.subarray(bodyAt, size)) };
  }
}
