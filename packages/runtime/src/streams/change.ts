import { EncodedBatch, type Envelope, JournalEntry, type JournalEntry_Sent } from "@mcptt/proto/bus";
import { isWireAddress } from "../bus/address.ts";
import { encoded } from "../bus/encoding.ts";
import { sipOf } from "../bus/envelope.ts";
import type { Lease, PartitionWrite, StreamRow } from "./store.ts";

/** The durable part of one decision. */
export interface Change extends Pick<PartitionWrite, "events" | "refusals"> {
  input: Envelope | undefined;
  outgoing: Envelope[];
  /** Each of `outgoing`, encoded once for the journal and the bus. */
  bytes: Uint8Array[];
  row: StreamRow | undefined;
  committed(): void;
}

function summaryOf(envelope: Envelope): JournalEntry_Sent {
  return { id: envelope.id, answers: (isWireAddress(envelope.to) && sipOf(envelope)?.answers) || "" };
}

/** A partition's changes as one write, with the ids that its journal entry holds. */
export function writeOf(
  { partition, epoch }: Lease,
  position: number,
  changes: Change[],
  settled: string[],
): { write: PartitionWrite } & Pick<JournalEntry, "inputs" | "outgoing"> {
  const inputs: string[] = [];
  const outgoing: JournalEntry_Sent[] = [];
  const sent: Uint8Array[] = [];
  const events: PartitionWrite["events"] = [];
  const refusals: PartitionWrite["refusals"] = [];
  const rows = new Map<string, StreamRow>();
  for (const change of changes) {
    const { input, row } = change;
    if (input) inputs.push(input.id);
    for (const envelope of change.outgoing) outgoing.push(summaryOf(envelope));
    for (const bytes of change.bytes) sent.push(bytes);
    for (const event of change.events) events.push(event);
    for (const refusal of change.refusals) refusals.push(refusal);
    if (row) rows.set(row.stream, { ...row, snapshot: row.snapshot ?? rows.get(row.stream)?.snapshot });
  }
  const journal = encoded(JournalEntry, { inputs, outgoing, settled });
  const envelopes = encoded(EncodedBatch, { replyTo: "", envelopes: sent, acknowledged: [] });
  const write = { partition, epoch, position, journal, envelopes, events, streams: [...rows.values()], refusals };
  return { write, inputs, outgoing };
}
