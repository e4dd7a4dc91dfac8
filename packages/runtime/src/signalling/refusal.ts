import { type BodyPart, type HeaderFields, SipError } from "@mcptt/sip";

/** Names the clause and step behind a refusal. No standard has a place for it. */
export const REFUSED_BY = "mcptt-refused-by";

/** An entry of the warnings table. */
export interface McpttWarning {
  code: number;
  status: number;
  text: string;
}

/** A step of the standard says no. Thrown by a decider, it ends the procedure and changes nothing. */
export class Refusal extends SipError {
  readonly warning: McpttWarning | undefined;
  readonly parts: BodyPart[];

  constructor(
    answer: McpttWarning | number,
    /** Such as "10.1.1.4.2 8a", or "RFC 3261 12.2.2". */
    readonly step: string,
    /** `cause` is for the log; the wire carries only what the standard prescribes. */
    { headers, parts = [], cause = "" }: { headers?: HeaderFields; parts?: BodyPart[]; cause?: string } = {},
  ) {
    super(typeof answer === "number" ? answer : answer.status, cause, headers);
    this.warning = typeof answer === "number" ? undefined : answer;
    this.parts = parts;
  }
}

/** Runs a step that reads part of the request. A fault in that part is answered with its cause, and with the step. */
export function withStep<Result>(step: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof SipError) || error instanceof Refusal) throw error;
    throw new SipError(error.status, error.message, { ...error.headers, [REFUSED_BY]: step });
  }
}
