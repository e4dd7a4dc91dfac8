import { setTimeout as sleep } from "node:timers/promises";
import { Radio, type RadioOptions, RefusedError } from "@mcptt/client";
import { readInfo, readReferral } from "@mcptt/mcptt";
import { header, type SipMessage } from "@mcptt/sip";
import type { History, Operation } from "./history.ts";

export const DOMAIN = "mcptt.test";
export const PASSWORD = "secret";
const RETRY_MS = 100;
const PAUSE_MS = 1500;
/** Longer than any transaction. */
const HANG_MS = 45_000;

export interface Stage {
  server: { sip: string; http: string };
  history: History;
  now(): number;
  /** Aborted when the workloads are to wind up. */
  ending: AbortSignal;
}

/** A kind of traffic. It runs once over UDP and once over TCP, each time with users and groups of its own. */
export interface Workload {
  name: string;
  /** Its entries in the fleet file. `id` makes a URI from a short name; users get their password later. */
  fleet(id: (name: string) => string): { users: { id: string }[]; groups?: object[]; aliases?: object[] };
  /** Signs in what it needs and returns one round of its work, which is repeated until the run ends. */
  prepare(lane: Lane): Promise<() => Promise<void>>;
}

/** On a pre-established session a refusal may come by Disconnect, which has no Retry-After. */
function outcomeOf(error: unknown, onSession: boolean): Operation["outcome"] {
  const text = String(error);
  if (/Cannot reach|Transport failure|failed: 408$/.test(text)) return "unreachable";
  const busy =
    error instanceof RefusedError
      ? error.status === 503 && (onSession || header(error.response, "retry-after"))
      : false;
  return busy || text.includes("HTTP 503") ? "refused" : "failed";
}

/** One workload on one transport. All that it does through these methods goes into the history. */
export class Lane {
  readonly name: string;
  /** Each radio that signs in from now on keeps a pre-established session. */
  preEstablishes = false;
  readonly #radios = new Set<Radio>();

  constructor(
    readonly stage: Stage,
    workload: string,
    readonly transport: "udp" | "tcp",
  ) {
    this.name = `${workload}-${transport}`;
  }

  static idsOf = (lane: string) => (name: string) => `sip:${lane}-${name}@${DOMAIN}`;

  id(name: string): string {
    return Lane.idsOf(this.name)(name);
  }

  /** Does something, again and again while it is cleanly refused. Any other failure is thrown, and ends the round. */
  async do<Result>(name: string, action: () => Promise<Result>, { media = false } = {}): Promise<Result> {
    const { history, now } = this.stage;
    for (const giveUpAt = now() + HANG_MS; ; await sleep(RETRY_MS)) {
      const operation: Operation = { lane: this.name, name, media, start: now() };
      history.operations.push(operation);
      const ended = await within(
        HANG_MS,
        action().then(
          (result) => ({ result, error: undefined }),
          (error) => ({ result: undefined, error }),
        ),
      );
      if (!ended) throw new Recorded();
      operation.end = now();
      operation.outcome = ended.error ? outcomeOf(ended.error, this.preEstablishes) : "done";
      if (!ended.error) return ended.result;
      operation.error = String(ended.error);
      if (now() > giveUpAt) operation.outcome = "failed";
      if (operation.outcome === "failed") throw new Recorded();
    }
  }

  expect(what: string, held: boolean): void {
    this.stage.history.expectations.push({ at: this.stage.now(), what: `${this.name}: ${what}`, held });
  }

  /** The radio does not wait out a 503, so that each one shows. */
  async signIn(name: string, groups: string[] = []): Promise<Radio> {
    const { server, history, now } = this.stage;
    const { transport } = this;
    const user = this.id(name);
    const options: RadioOptions = {
      ...server,
      user,
      password: PASSWORD,
      transport,
      clientId: `urn:chaos:${this.name}-${name}`,
      retryForMs: 0,
      onSip: (direction, message) => this.#saw(user, direction, message),
    };
    const radio = await this.do("sign in", () => Radio.signIn(options));
    this.#radios.add(radio);
    for (const event of ["registered", "restored"] as const) {
      radio.on(event, () => history.recoveries.push({ radio: user, transport, at: now(), event }));
    }
    if (this.preEstablishes) await this.do("pre-establish", () => radio.preEstablish());
    if (groups.length > 0) await this.do("affiliate", () => radio.affiliate(groups));
    return radio;
  }

  async signOut(radio: Radio): Promise<void> {
    this.#radios.delete(radio);
    // A radio is closed by its first attempt, whatever comes of it, so a second has nothing to do.
    let tried = false;
    await this.do("sign out", async () => {
      if (tried) return;
      tried = true;
      await radio.signOut();
    });
  }

  /** Repeats `round` until the run ends, and signs everyone out. */
  async run(round: () => Promise<void>): Promise<void> {
    const survive = (error: unknown): void => {
      if (!(error instanceof Recorded)) throw error;
    };
    while (!this.stage.ending.aborted) {
      await round().catch(async (error) => {
        survive(error);
        await Promise.allSettled([...this.#radios].flatMap(({ calls }) => calls.map((call) => call.hangUp())));
      });
      await sleep(PAUSE_MS);
    }
    await Promise.all([...this.#radios].map((radio) => this.signOut(radio).catch(survive)));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#radios].map((radio) => radio.close()));
  }

  #saw(radio: string, direction: "in" | "out", message: SipMessage): void {
    const { history, now } = this.stage;
    const { method, status, callId } = message;
    if (direction === "in" && status >= 300 && !message.reason.startsWith("Transport failure")) {
      const retryAfter = header(message, "retry-after") !== undefined;
      history.responses.push({ radio, at: now(), method, status, retryAfter });
    } else if (!status && method === "INVITE" && !message.toTag) {
      const info = readInfo(message);
      // A private call is known by its caller.
      const group =
        (direction === "in" ? (info?.callingGroupId ?? info?.callingUserId) : (info?.requestUri ?? radio)) ?? "";
      history.invitations.push({ radio, at: now(), direction, group, callId });
    } else if (!status && method === "REFER") {
      const { method: asked, referees } = readReferral(message);
      if (asked === "INVITE") history.invitations.push({ radio, at: now(), direction, group: referees[0].uri, callId });
    }
  }
}

/** A failure that is already in the history. */
class Recorded extends Error {}

/** `undefined` if `promise` takes longer than `ms`. */
export async function within<Result>(ms: number, promise: Promise<Result>): Promise<Result | undefined> {
  const done = new AbortController();
  try {
    return await Promise.race([promise, sleep(ms, undefined, { signal: done.signal })]);
  } finally {
    done.abort();
  }
}
