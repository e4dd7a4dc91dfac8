import type { Erasure } from "@mcptt/proto/bus";
import { isSplit, split } from "../streams/table.ts";

export type Redact = <Value>(value: Value) => Value;

const literally = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Each identity, unless it only begins a longer one; and its user part at an IP address, as in a radio's Contact. */
function patternOf(identities: string[]): RegExp {
  const forms = identities.flatMap((identity) => [
    `${literally(identity)}(?![\\w.-])`,
    ...(identity.includes("@")
      ? [`${literally(identity.slice(0, identity.indexOf("@")))}@(?:[\\d.]+|\\[[\\da-fA-F:.]+\\])(?![\\w.-])`]
      : []),
  ]);
  return new RegExp(forms.join("|"), "g");
}

/**
 * Copies decoded events and states with the pseudonym in place of the identities, in keys, text and message bodies.
 * A location that stands beside the user goes altogether.
 */
export function redactor({ identities, pseudonym }: Erasure): Redact {
  const pattern = patternOf(identities);
  function redact(value: unknown): unknown {
    if (typeof value === "string") return value.replace(pattern, pseudonym);
    if (value === null || typeof value !== "object") return value;
    if (value instanceof Uint8Array)
      return Buffer.from(redact(Buffer.from(value).toString("latin1")) as string, "latin1");
    if (value instanceof Map) return new Map(redact([...value]) as [unknown, unknown][]);
    if (isSplit(value)) return split(redact(value.flatMap((shard) => [...shard])) as [string, unknown][]);
    if (Array.isArray(value)) return value.map(redact);
    const fields = redact(Object.entries(value)) as [string, unknown][];
    const isTheirs = fields.some(([, field]) => field === pseudonym);
    return Object.fromEntries(fields.filter(([name]) => !(isTheirs && name === "location")));
  }
  return redact as Redact;
}

export interface Codec<Message> {
  encode(message: Message): { finish(): Uint8Array };
  decode(data: Uint8Array): Message;
}

/** `undefined` when the message does not name the user. */
export function redactEncoded<Message>(
  codec: Codec<Message>,
  data: Uint8Array,
  redact: Redact,
): Uint8Array | undefined {
  const message = codec.decode(data);
  const redacted = codec.encode(redact(message)).finish();
  return Buffer.compare(redacted, codec.encode(message).finish()) === 0 ? undefined : redacted;
}

/** SQL: a bytea holds one of the identities in the text[] `$1`. It may also hold only a longer one. */
export const mentions = (bytes: string): string =>
  `EXISTS (SELECT FROM unnest($1::text[]) identity WHERE position(convert_to(identity, 'UTF8') IN ${bytes}) > 0)`;
