import { execFile } from "node:child_process";
import { promisify } from "node:util";
import pg from "pg";
import { expect, onTestFinished } from "vitest";
import { CLI, type Cluster, cleanEnv } from "./cluster.ts";

/** The admin API's views, and the database behind them. */
export function historyOf(cluster: () => Cluster) {
  const send = (path: string, { token = cluster().adminToken, ...init }: RequestInit & { token?: string } = {}) =>
    fetch(`${cluster().http}/api/v1/${path}`, { ...init, headers: { authorization: `Bearer ${token}` } });

  async function get(path: string, query = {}) {
    const response = await send(`${path}?${new URLSearchParams(query)}`);
    if (!response.ok) throw new Error(`GET ${path}: ${await response.text()}`);
    return response.json();
  }

  /** Every page. */
  async function list(path: string, query = {}) {
    const { items, next } = await get(path, query);
    return next ? [...items, ...(await list(path, { ...query, cursor: next }))] : items;
  }

  return {
    send,
    get,
    list,

    /** The newest call that matches `query`, once it looks like `expected`. */
    async callLike(query: object, expected: object) {
      let call: Record<string, string>;
      await expect.poll(async () => (call = (await get("calls", query)).items[0])).toMatchObject(expected);
      return call;
    },

    /** "FROM > TO METHOD" or "FROM > TO STATUS METHOD" for each arrow that `user` is an end of. */
    async ladder(call: string, user: string) {
      const arrows = (await list(`calls/${call}/events`)).filter(({ from, to }) => from === user || to === user);
      return arrows.map(({ from, method, status }) => `${from === user ? "out" : "in"} ${status ?? ""} ${method}`);
    },

    async rebuild() {
      expect((await send("views/rebuild", { method: "POST" })).status).toBe(204);
      await expect.poll(async () => (await list("views")).filter(({ behind }) => behind)).toEqual([]);
    },

    /** Follows the live feed until the test ends. Gives what has come of each kind of event, from the first reset on. */
    async follow() {
      const stop = new AbortController();
      onTestFinished(() => stop.abort());
      const response = await send("live", { signal: stop.signal });
      expect(response.headers.get("content-type")).toBe("text/event-stream");
      let text = "";
      const reading = async () => {
        for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) text += chunk;
      };
      reading().catch(() => {});
      const seen = (event: string) =>
        [...text.matchAll(new RegExp(`^event: ${event}\ndata: (.*)\n\n`, "gm"))].flatMap(([, data]) => {
          const parsed = JSON.parse(data);
          return parsed.items ?? parsed;
        });
      await expect.poll(() => text).toMatch(/^event: reset\n/);
      return seen;
    },

    /** What `mcptt history` prints. */
    async cli(...args: string[]) {
      const server = ["--http", cluster().http, "--data-dir", cluster().dataDir];
      return (await promisify(execFile)(process.execPath, [CLI, "history", ...args, ...server], { env: cleanEnv() }))
        .stdout;
    },

    /** The tables, of every schema, in which some row holds one of `texts`: as text, or as bytes. */
    async tablesWith(...texts: string[]) {
      const client = new pg.Client(cluster().databaseUrl);
      await client.connect();
      onTestFinished(() => client.end());
      const { rows: tables } = await client.query(
        "SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname !~ '^(pg_|information_)' ORDER BY 1",
      );
      const patterns = texts.flatMap((text) => [`%${text}%`, `%${Buffer.from(text).toString("hex")}%`]);
      const searches = tables.map(
        ({ name }) => `(SELECT '${name}' AS name FROM ${name} t WHERE t::text LIKE ANY ($1) LIMIT 1)`,
      );
      return (await client.query(searches.join(" UNION ALL "), [patterns])).rows.map(({ name }) => name);
    },

    /** A service's own schema, until the test ends. */
    database(schema: string) {
      const pool = new pg.Pool({ connectionString: cluster().databaseUrl, options: `-c search_path=${schema}` });
      onTestFinished(() => pool.end());
      return { schema, pool, connect: undefined };
    },
  };
}
