/** Joins bytes into one parameter for `substr` to cut up, since the driver writes a bytea[] as hex text. */
export class Placer {
  private readonly chunks: Uint8Array[] = [];
  private size = 0;

  readonly place = (data: Uint8Array): { start: number; length: number } => {
    this.chunks.push(data);
    this.size += data.length;
    return { start: this.size - data.length + 1, length: data.length };
  };

  bytes(): Buffer {
    return Buffer.concat(this.chunks, this.size);
  }
}
