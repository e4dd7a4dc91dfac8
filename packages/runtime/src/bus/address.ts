/** Fixed for good: it decides where every stored stream lives. */
export const PARTITIONS = 64;

/** SERVICE/KIND/ID. */
export const streamAddress = (service: string, kind: string, id: string): string => `${service}/${kind}/${id}`;

/** The wire side of an edge. Envelopes of one Call-ID keep their order. */
export const wireAddress = (callId: string): string => `wire/${callId}`;
export const isWireAddress = (address: string): boolean => address.startsWith("wire/");

export const serviceOf = (address: string): string => address.slice(0, address.indexOf("/"));
/** KIND/ID: the stream's name within its service. */
export const streamOf = (address: string): string => address.slice(address.indexOf("/") + 1);

/** FNV-1a over UTF-16 code units, folded because its low bits mix poorly. */
export function partitionOf(stream: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < stream.length; index++) hash = Math.imul(hash ^ stream.charCodeAt(index), 0x01000193);
  return ((hash ^ (hash >>> 16)) >>> 0) % PARTITIONS;
}

export const partitionSubject = (service: string, partition: number): string => `${service}.${partition}`;
