import { Watched } from "../parts/watched.ts";
import type { Caller } from "./types.ts";

const STORAGE_KEY = "mcptt-console";
const TIMEOUT_MS = 20_000;

export type Query = Record<string, string | number | boolean | undefined>;

/** Kept for as long as the tab is open. */
export const session = new Watched<(Caller & { token: string }) | undefined>(undefined);
export const mayEdit = (): boolean => session.value?.role === "administrator";

/** A `status` of 0 means that no answer came. */
export class ApiError extends Error {
  readonly status: number;

  constructor(status: number, detail: string) {
    super(detail);
    this.status = status;
  }
}

export function pathOf(steps: string[], query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => ((value ?? "") === "" ? [] : [[name, String(value)]]));
  return `${steps.map(encodeURIComponent).join("/")}${given.length > 0 ? `?${new URLSearchParams(given)}` : ""}`;
}

interface Options {
  method?: string;
  body?: object;
  etag?: string;
  token?: string;
  signal?: AbortSignal;
}

/** Throws `ApiError` for anything but success. A token that has stopped working ends the session. */
export async function request(path: string, options: Options = {}): Promise<Response> {
  const { method, body, etag, token = session.value?.token, signal = AbortSignal.timeout(TIMEOUT_MS) } = options;
  const headers = { authorization: `Bearer ${token}`, ...(etag && { "if-match": etag }) };
  const response = await fetch(`api/v1/${path}`, { method, headers, signal, body: JSON.stringify(body) }).catch(() => {
    throw new ApiError(0, "The server does not answer.");
  });
  if (response.ok) return response;
  if (response.status === 401 && token === session.value?.token) signOut();
  const problem: { detail?: string; errors?: { reason: string }[] } = await response.json().catch(() => ({}));
  const detail = problem.errors?.map(({ reason }) => reason).join("\n") ?? problem.detail;
  throw new ApiError(response.status, detail ?? `The server answered ${response.status}.`);
}

export const get = async <Answer>(path: string): Promise<Answer> => (await request(path)).json();

export async function signIn(token: string): Promise<void> {
  const wrong = new ApiError(401, "The server does not know this token.");
  if (!/^[ -~]+$/.test(token)) throw wrong;
  const response = await request("me", { token }).catch((error: ApiError) => {
    throw error.status === 401 ? wrong : error;
  });
  session.value = { ...(await response.json()), token };
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify(session.value));
}

export function resumeSession(): void {
  session.value = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "null") ?? undefined;
}

export function signOut(): void {
  sessionStorage.removeItem(STORAGE_KEY);
  session.value = undefined;
}
