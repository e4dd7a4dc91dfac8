/** What a run leaves for the checkers. Times are milliseconds since the run began. */
export interface History {
  replicas: number;
  faults: Fault[];
  operations: Operation[];
  responses: Response[];
  recoveries: Recovery[];
  expectations: Expectation[];
  invitations: Invitation[];
  calls: CallRecord[];
  timers: Timer[];
  /** Each counter of a /status that was not 0 once everyone had signed out. */
  leftovers: { process: string; counter: string; value: number }[];
  /** Processes that ended although no fault was aimed at them. */
  crashes: string[];
}

export type FaultKind = "kill" | "outage" | "freeze" | "leave" | "node loss";

export interface Fault {
  kind: FaultKind;
  service: string;
  at: number;
  /** When the process was ready, or running, again. */
  over: number;
}

/** One thing that a user did, such as making a call. A lane does one at a time. */
export interface Operation {
  lane: string;
  name: string;
  /** Floor control and speech, where the others are signalling. */
  media: boolean;
  start: number;
  end?: number;
  /** A `refused` one got 503 with Retry-After; an `unreachable` one found no server at the port. */
  outcome?: "done" | "refused" | "unreachable" | "failed";
  error?: string;
}

/** A final response other than 2xx that a radio got, whether or not its library then recovered. */
export interface Response {
  radio: string;
  at: number;
  method: string;
  status: number;
  retryAfter: boolean;
}

/** The client library mended something by itself. */
export interface Recovery {
  radio: string;
  transport: "udp" | "tcp";
  at: number;
  event: "registered" | "restored";
}

/** A test of something that the server had confirmed. */
export interface Expectation {
  at: number;
  what: string;
  held: boolean;
}

/** An initial INVITE that a radio sent or received. */
export interface Invitation {
  radio: string;
  at: number;
  direction: "in" | "out";
  group: string;
  callId: string;
}

/** A call whose caller was answered 200. */
export interface CallRecord {
  group: string;
  /** It is talked in without a pause. */
  continuous: boolean;
  start: number;
  /** From when it was meant to end. */
  closing?: number;
  ends: { radio: string; at: number; reason: string }[];
  /** By frame number. */
  spoken: { at: number; listeners: string[] }[];
  heard: { radio: string; at: number; frame: number }[];
}

/** A server timer that a radio could see expire. */
export interface Timer {
  what: string;
  earliest: number;
  due: number;
  fired?: number;
}

export const emptyHistory = (replicas: number): History => ({
  replicas,
  faults: [],
  operations: [],
  responses: [],
  recoveries: [],
  expectations: [],
  invitations: [],
  calls: [],
  timers: [],
  leftovers: [],
  crashes: [],
});

/** The faults that were in force, or had been within `after` milliseconds, at some time from `start` to `end`. */
export const faultsDuring = ({ faults }: History, start: number, end: number, after: number): Fault[] =>
  faults.filter(({ at, over }) => at <= end && start <= over + after);

export const seconds = (ms: number): string => `${(ms / 1000).toFixed(2)} s`;
export const nameOf = ({ kind, service }: Pick<Fault, "kind" | "service">): string => `${kind} of ${service}`;
