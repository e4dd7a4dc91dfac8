import { Unavailable } from "@mcptt/runtime";
import pg from "pg";

export type Sql = <Row extends pg.QueryResultRow>(text: string, ...values: unknown[]) => Promise<Row[]>;

/** Connection, resource and shutdown errors, and a standby that takes no writes. */
const TRANSIENT = /^(08|53|57|25006|25P03)/;

export function asUnavailable(error: unknown): never {
  if (error instanceof pg.DatabaseError && !TRANSIENT.test(error.code ?? "")) throw error;
  throw new Unavailable(`Postgres is unavailable: ${(error as Error).message}`);
}

/** Queries that throw `Unavailable` while Postgres is away. */
export function sqlOn(connection: pg.Pool | pg.Client): Sql {
  return async (text, ...values) => (await connection.query(text, values).catch(asUnavailable)).rows;
}

/** Postgres refuses a NUL in text, so no stored key has one. */
export const storable = (keys: string[]): string[] => keys.filter((key) => !key.includes("\0"));
