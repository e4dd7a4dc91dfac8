import { canonicalUri } from "@mcptt/sip";
import { z } from "zod";

const time = z.iso.datetime();
const text = z.string().optional();
const level = z.enum(["emergency", "imminent-peril"]);
const period = { since: time, until: time.optional() };

/** Query parameters. */
export const moment = z.iso
  .datetime({ offset: true, error: "expected a time such as 2026-03-01T09:30:00Z; write + as %2B" })
  .transform((given) => new Date(given));
export const identity = z
  .string()
  .max(256)
  .transform((given, context) => {
    try {
      return canonicalUri(given);
    } catch {
      context.addIssue({ code: "custom", message: "expected a SIP URI" });
      return z.NEVER;
    }
  });
export const flag = z.enum(["true", "false"]).transform((given) => given === "true");

export const periodSchemas = {
  affiliations: z
    .object({ group: z.string(), user: z.string(), clients: z.array(z.string()), ...period })
    .meta({ id: "Affiliation" }),
  "sign-ins": z
    .object({ user: z.string(), client: z.string(), publicId: z.string(), ...period, reason: text, endedBy: text })
    .meta({ id: "SignIn" }),
  alerts: z
    .object({
      group: text,
      call: text,
      user: z.string(),
      location: z.object({ latitude: z.number(), longitude: z.number() }).optional(),
      ...period,
      endedBy: text,
    })
    .meta({ id: "Alert" }),
  emergencies: z
    .object({ group: text, call: text, level, users: z.array(z.string()), ...period, endedBy: text })
    .meta({ id: "Emergency" }),
};

export const callKind = z.enum(["prearranged", "chat", "private", "first-to-answer", "ambient-listening"]);
const speaker = z.object({ user: z.string(), since: time });

export const callSchema = z
  .object({
    id: z.string(),
    kind: callKind,
    group: text,
    initiator: z.string(),
    called: z.array(z.string()).optional(),
    live: z.boolean(),
    startedAt: time,
    endedAt: time.optional(),
    endReason: text,
    endedBy: text,
    priority: level.optional(),
    joined: z.int(),
    talkers: z.array(speaker),
    queue: z.array(speaker),
  })
  .meta({ id: "Call" });

const participant = z.object({
  user: z.string(),
  client: text,
  state: z.enum(["calling", "invited", "joined", "declined", "left"]),
  invitedAt: time.optional(),
  joinedAt: time.optional(),
  leftAt: time.optional(),
  reason: text,
  status: z.int().optional(),
});
const talk = z.object({ user: z.string(), ...period, revoked: z.int().optional() });

export const callDetailSchema = callSchema
  .extend({ participants: z.array(participant), talks: z.array(talk) })
  .meta({ id: "CallDetail" });

export const callEventSchema = z
  .object({
    at: time,
    type: z.string(),
    from: text,
    to: text,
    method: text,
    status: z.int().optional(),
    callId: text,
    user: text,
    reason: text,
    cause: z.int().optional(),
    level: text,
    by: text,
  })
  .meta({ id: "CallEvent" });

export const refusalSchema = z
  .object({
    at: time,
    service: z.string(),
    user: text,
    publicId: text,
    group: text,
    alias: text,
    callId: z.string(),
    method: z.string(),
    status: z.int(),
    warning: z.int().optional(),
    warningText: z.string().optional(),
    step: text,
  })
  .meta({ id: "Refusal" });

export type Period = z.output<(typeof periodSchemas)[keyof typeof periodSchemas]>;
export type CallSummary = z.output<typeof callSchema>;
export type Participant = z.output<typeof participant>;
export type Talk = z.output<typeof talk>;
export type Happening = z.output<typeof callEventSchema>;
export type Refusal = z.output<typeof refusalSchema>;
