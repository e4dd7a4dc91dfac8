import { readWarnings } from "@mcptt/mcptt";
import { header, type SipMessage } from "@mcptt/sip";

/** The server answered a request with a failure, or did not answer at all (408). */
export class RefusedError extends Error {
  override readonly name = "RefusedError";
  readonly status: number;
  /** The MCPTT warning (TS 24.379 4.4). */
  readonly warning: { code: number; text: string } | undefined;
  /** The clause and step that refused, where the server names it. */
  readonly refusedBy: string | undefined;

  constructor(
    what: string,
    readonly response: SipMessage,
  ) {
    const [warning] = readWarnings(response);
    const refusedBy = header(response, "mcptt-refused-by");
    const details = [
      `${response.status} ${response.reason}`.trim(),
      warning ? `warning ${warning.code} ${warning.text}` : header(response, "warning"),
      refusedBy && `refused by ${refusedBy}`,
    ];
    super(`${what} failed: ${details.filter(Boolean).join(", ")}`);
    this.status = response.status;
    this.warning = warning;
    this.refusedBy = refusedBy;
  }
}

/** The server left groups out of its NOTIFY, which is how it refuses an affiliation. */
export class AffiliationError extends Error {
  override readonly name = "AffiliationError";

  constructor(readonly groups: string[]) {
    super(`Affiliation to ${groups.join(", ")} was refused: no such group, not a member, or too many affiliations`);
  }
}

/** The alias's owner refused, which the server shows by leaving the alias out of its NOTIFY. */
export class AliasError extends Error {
  override readonly name = "AliasError";

  constructor(
    readonly aliases: string[],
    readonly takeOverPossible: boolean,
  ) {
    super(
      `Activating ${aliases.join(", ")} was refused: others hold it${takeOverPossible ? ", but it can be taken over" : ""}`,
    );
  }
}

/** A call that was to be encrypted cannot be, and so does not take place. */
export class EncryptionError extends Error {
  override readonly name = "EncryptionError";

  constructor(why: string, options?: ErrorOptions) {
    super(`The call cannot be encrypted: ${why}`, options);
  }
}

const FLOOR_FAILURES = {
  denied: "the request was denied",
  taken: "someone else took it",
  unanswered: "the server did not answer",
  withdrawn: "the request was withdrawn",
  ended: "the call has ended",
} as const;

export type FloorFailure = keyof typeof FLOOR_FAILURES;

export class FloorError extends Error {
  override readonly name = "FloorError";

  constructor(
    readonly reason: FloorFailure,
    /** TS 24.380 8.2.6.2. */
    readonly denyCause?: number,
  ) {
    super(`No floor: ${FLOOR_FAILURES[reason]}${denyCause === undefined ? "" : ` (cause ${denyCause})`}`);
  }
}
