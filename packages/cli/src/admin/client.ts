import { readFileSync } from "node:fs";
import { join } from "node:path";

const MAX_PAGE = 1000;

/** A failure that its message explains. */
export class AdminError extends Error {}

export interface Problem {
  detail: string;
  errors?: { line?: number; reason: string }[];
  omitted?: number;
}

/** The server's refusal. */
export class Refused extends AdminError {
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

export interface Connection {
  http: string;
  token?: string;
  dataDir: string;
}

/** A parameter that is `undefined` is left out. */
export type Query = Record<string, string | number | boolean | undefined>;

function storedToken(dataDir: string): string {
  const file = join(dataDir, "admin-token");
  try {
    return readFileSync(file, "utf8");
  } catch {
    throw new AdminError(`There is no token: set MCPTT_ADMIN_TOKEN, or pass --token or --data-dir (tried ${file}).`);
  }
}

/** The admin API. A path begins after /api/v1, and its ids are percent-encoded. */
export class AdminClient {
  readonly #base: string;
  readonly #token: string;

  constructor({ http, token, dataDir }: Connection) {
    this.#base = (http.includes("://") ? http : `http://${http}`).replace(/\/+$/, "");
    this.#token = (token || storedToken(dataDir)).trim();
    if (!URL.canParse(this.#base)) throw new AdminError(`--http: ${http} is not a URL such as http://HOST:PORT.`);
    if (!/^[ -~]*$/.test(this.#token)) throw new AdminError("The token holds characters that no token has.");
  }

  /** Returns only a successful response. */
  async request(path: string, query: Query = {}, { headers, ...init }: RequestInit = {}): Promise<Response> {
    const url = new URL(`${this.#base}/api/v1${path}`);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, `${value}`);
    const response = await fetch(url, {
      ...init,
      headers: { ...headers, authorization: `Bearer ${this.#token}` },
    }).catch(({ cause, message }: Error) => {
      const reason = (cause as NodeJS.ErrnoException | undefined)?.code ?? (cause as Error | undefined)?.message;
      throw new AdminError(`Cannot reach ${this.#base} (${reason ?? message}). Is it running? See --http.`);
    });
    if (response.ok) return response;
    if (response.headers.get("content-type")?.startsWith("application/problem+json")) {
      throw new Refused((await response.json()) as Problem);
    }
    throw new AdminError(`${this.#base} answered ${response.status} ${response.statusText}. See --http.`);
  }

  async get<Answer>(path: string, query?: Query): Promise<Answer> {
    const response = await this.request(path, query);
    return (await response.json().catch(() => {
      throw new AdminError(`${this.#base} did not answer with whole JSON. See --http.`);
    })) as Answer;
  }

  /** Follows the pages of a list, up to `most` items. */
  async list<Item>(path: string, query: Query = {}, most = Number.POSITIVE_INFINITY): Promise<Item[]> {
    const items: Item[] = [];
    let cursor: string | undefined;
    do {
      const limit = Math.min(MAX_PAGE, most - items.length);
      const page = await this.get<{ items: Item[]; next?: string }>(path, { ...query, limit, cursor });
      items.push(...page.items);
      cursor = page.next;
    } while (cursor && items.length < most);
    return items;
  }
}
