import { BinaryWriter } from "@bufbuild/protobuf/wire";

interface Encoder<Message> {
  encode(message: Message, writer: BinaryWriter): { finish(): Uint8Array };
}

/** A writer that has grown beyond this is not kept. */
const MAX_KEPT_BYTES = 1 << 20;
let idle: BinaryWriter | undefined;

/** `encoder.encode(message).finish()` in a writer that is used again: a new one reallocates at each doubling. */
export function encoded<Message>(encoder: Encoder<Message>, message: NoInfer<Message>): Uint8Array {
  const writer = idle ?? new BinaryWriter();
  // One that throws is left half written.
  idle = undefined;
  const bytes = encoder.encode(message, writer).finish();
  if (bytes.length <= MAX_KEPT_BYTES) idle = writer;
  return bytes;
}
