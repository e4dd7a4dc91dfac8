/** Up to 8 bits at a bit offset, most significant first. Bits beyond the end read as zero. */
export function readBits(bytes: Buffer, offset: number, count: number): number {
  const index = offset >> 3;
  const window = ((bytes[index] ?? 0) << 8) | (bytes[index + 1] ?? 0);
  return (window >> (16 - (offset & 7) - count)) & ((1 << count) - 1);
}

/** Writes up to 8 bits over bits that are zero. */
export function writeBits(bytes: Buffer, offset: number, count: number, value: number): void {
  const index = offset >> 3;
  const window = value << (16 - (offset & 7) - count);
  bytes[index] = (bytes[index] ?? 0) | (window >> 8);
  if (window & 0xff) bytes[index + 1] = (bytes[index + 1] ?? 0) | (window & 0xff);
}

export function copyBits(source: Buffer, from: number, target: Buffer, to: number, count: number): void {
  for (let done = 0; done < count; done += 8) {
    const step = Math.min(8, count - done);
    writeBits(target, to + done, step, readBits(source, from + done, step));
  }
}

/** Zeros from Node's buffer pool, which Buffer.alloc does not use. */
export const zeroBits = (count: number): Buffer => Buffer.allocUnsafe((count + 7) >> 3).fill(0);
