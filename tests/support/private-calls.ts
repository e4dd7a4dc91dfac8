import { once } from "node:events";
import type { Invitation, PrivateCall, RefusedError } from "@mcptt/client";
import { UserEvent } from "@mcptt/proto/participating_events";
import pg from "pg";
import { expect } from "vitest";
import type { Cluster } from "./cluster.ts";
import { framesOf, PASSWORD, publicId, type TestRadio, userId } from "./radios.ts";

export const PRIVATE = ["private-call", "private-call-participation"];
export const AMBIENT = ["request-remote-initiated-ambient-listening", "request-locally-initiated-ambient-listening"];
export const EVERY_RIGHT = [
  ...[...PRIVATE, ...AMBIENT, "automatic-commencement", "manual-commencement", "force-auto-answer"],
  ...["request-first-to-answer-call", "emergency-private-call", "cancel-private-emergency-call"],
  "activate-emergency-alert",
];

export const userWith = (n: number, allow: string[], more = {}) => ({
  id: userId(n),
  publicId: publicId(n),
  password: PASSWORD,
  allow,
  ...more,
});

/** Each is asked for before the call is made. */
export const nextCall = async (radio: TestRadio, event: "call" | "microphone" = "call") =>
  (await once(radio, event))[0] as PrivateCall;
export const nextRing = async (radio: TestRadio) => (await once(radio, "invitation"))[0] as Invitation;

/** "STATUS/WARNING by STEP". */
export const refusalOf = (request: Promise<unknown>) =>
  request.then(
    () => "accepted",
    ({ status, warning, refusedBy }: RefusedError) =>
      `${status}${warning ? `/${warning.code}` : ""}${refusedBy ? ` by ${refusedBy}` : ""}`,
  );

/** Talks, and checks that `listener` hears exactly that. */
export async function expectHeard(call: PrivateCall, listener: TestRadio, mark: number) {
  const before = listener.heard.length;
  expect(await call.talk(framesOf(mark, 5))).toBe(5);
  await expect.poll(() => listener.heard.slice(before)).toEqual(framesOf(mark, 5));
}

/** The ambient listening attempts in the participating service's history, oldest first. */
export async function ambientAttempts(cluster: Cluster) {
  const database = new pg.Client(cluster.databaseUrl);
  await database.connect();
  const { rows } = await database
    .query("SELECT data FROM participating.events WHERE type ILIKE 'ambientListeningAttempted' ORDER BY at, version")
    .finally(() => database.end());
  return rows.map(({ data }) => UserEvent.decode(data).event.value);
}
