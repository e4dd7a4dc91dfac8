import { hash } from "node:crypto";

const BLOCK = 64;
const DIGEST = 32;
const ROOM = 1024;

/**
 * HMAC-SHA256 (RFC 2104) under a key of at most 64 bytes. A call takes some twenty, and `createHmac` costs several
 * times as much in the native object that it makes for each.
 */
export function hmacUnder(key: Buffer): (text: string) => Buffer {
  const padded = (pad: number): Uint8Array => Buffer.concat([key], BLOCK).map((byte) => byte ^ pad);
  const inner = Buffer.concat([padded(0x36)], BLOCK + ROOM);
  const outer = Buffer.concat([padded(0x5c)], BLOCK + DIGEST);
  return (text) => {
    const length = BLOCK + Buffer.byteLength(text);
    const message = length <= inner.length ? inner : Buffer.concat([inner], length);
    message.write(text, BLOCK);
    outer.write(hash("sha256", message.subarray(0, length), "binary"), BLOCK, "binary");
    return Buffer.from(hash("sha256", outer, "binary"), "binary");
  };
}
