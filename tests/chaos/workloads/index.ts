import type { Workload } from "../lane.ts";
import { affiliations } from "./affiliations.ts";
import { aliasesAndWatches } from "./aliases-and-watches.ts";
import { incidentCalls } from "./incident-calls.ts";
import { longCalls } from "./long-calls.ts";
import { preEstablished } from "./pre-established.ts";
import { privateCalls } from "./private-calls.ts";
import { shortCalls } from "./short-calls.ts";
import { signIns } from "./sign-ins.ts";
import { timedCalls } from "./timed-calls.ts";

export const WORKLOADS: Workload[] = [
  signIns,
  affiliations,
  aliasesAndWatches,
  shortCalls,
  longCalls,
  timedCalls,
  incidentCalls,
  privateCalls,
  ...preEstablished,
];
