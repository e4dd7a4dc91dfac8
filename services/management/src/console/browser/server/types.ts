// What the console reads of the admin API's answers. Times are ISO 8601.

export interface Caller {
  name: string;
  role: "read-only" | "administrator";
}

export interface Page<Item> {
  items: Item[];
  next?: string;
}

export interface User {
  id: string;
  name: string;
  publicId: string;
  disabled: boolean;
  barredFromGroupCalls: boolean;
  allow: string[];
}

export interface Member {
  id: string;
  priority: number;
  required: boolean;
  receiveOnly: boolean;
}

export interface Group {
  id: string;
  name: string;
  kind: string;
  disabled: boolean;
  allow: string[];
  constituents: string[];
  regroupedInto: string;
  members: Member[];
}

export interface Period {
  since: string;
  until?: string;
}

export type Affiliation = Period & { group: string; user: string };
export type SignIn = Period & { user: string; client: string };
export type Talk = Period & { user: string; revoked?: string | number };
export type Level = "emergency" | "imminent-peril";

export interface Alert extends Period {
  group?: string;
  call?: string;
  user: string;
  location?: { latitude: number; longitude: number };
}

export interface Emergency extends Period {
  group?: string;
  call?: string;
  level: Level;
  users: string[];
}

export interface Call {
  id: string;
  kind: string;
  group?: string;
  called?: string[];
  initiator: string;
  live: boolean;
  priority?: Level;
  startedAt: string;
  endedAt?: string;
  endReason?: string;
  endedBy?: string;
  joined?: number;
  talkers?: Talk[];
  queue?: Talk[];
}

export interface Participant {
  user: string;
  state: string;
  joinedAt?: string;
  leftAt?: string;
  reason?: string;
  status?: number;
}

export interface CallDetail extends Call {
  participants: Participant[];
  talks: Talk[];
}

export interface CallEvent {
  at: string;
  type: string;
  from?: string;
  to?: string;
  method?: string;
  status?: number;
  user?: string;
  reason?: string;
  cause?: string | number;
  level?: Level;
  by?: string;
}

export interface Refusal {
  at: string;
  service: string;
  user?: string;
  /** In place of `user`, from the registrar. */
  publicId?: string;
  group?: string;
  method: string;
  status: number;
  warning?: number;
  warningText?: string;
  step?: string;
}

export type Status = "ok" | "degraded" | "down";

export interface Replica {
  name: string;
  state: "ready" | "not-ready" | "down";
  partitions?: number;
  startedAt: string;
  lastSeenAt: string;
  restarts: number;
}

export interface Health {
  status: Status;
  postgres: boolean;
  nats: boolean;
  items: { service: string; status: Status; replicas: Replica[] }[];
}
