/** Something that we depend on cannot be reached now. A request that meets it gets 503 with Retry-After. */
export class Unavailable extends Error {}

/** An outside group management server has not given a document. That may last, so no input waits for it. */
export class DocumentUnavailable extends Unavailable {
  constructor(
    /** The server's SIP status, or the one that stands for its failure. */
    readonly status: number,
    cause: string,
  ) {
    super(cause);
  }
}

/** For a fact that a procedure can do without. */
export function ifAvailable<Fact>(fact: Promise<Fact>): Promise<Fact | undefined> {
  return fact.catch((error: unknown) => {
    if (error instanceof Unavailable) return undefined;
    throw error;
  });
}

export function postgresUnavailable(error: unknown): never {
  throw new Unavailable(`Postgres: ${error instanceof Error ? error.message : error}`);
}
