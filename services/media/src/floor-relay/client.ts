import { DenyCause, RevokeCause } from "@mcptt/mcptt";
import { C8, type ClientMessage, ENTRY_REPEAT_MS } from "../floor-control/model.ts";
import { sameTrack } from "../floor-control/remote-clients.ts";
import type { FloorRelay } from "./floor-relay.ts";
import { downward, type Reply, upward } from "./messages.ts";
import type { Client, ClientState } from "./model.ts";

/** How often an implicit request is sent in all. No client repeats it for us. */
const C_IMPLICIT = 4;

/** The inputs of a client's state machine. One that a state does not list is dropped. */
export interface ClientInputs {
  // From the client.
  message(relay: FloorRelay, from: Client, message: ClientMessage): void;
  media?(relay: FloorRelay, from: Client): void;

  // From the controlling function.
  /** The floor has changed hands, or what the client was told of it may have been lost. */
  status?(relay: FloorRelay, to: Client): void;
  reply(relay: FloorRelay, to: Client, reply: Reply): void;

  /** The state's own timer. */
  repeat?(relay: FloorRelay, client: Client, count: number): void;
}

/** TS 24.380 6.5.5: one for each client. Floor Granted leads from any state to "has permission". */
export const CLIENT: Record<ClientState, ClientInputs> = {
  "has no permission": { message: passUp, media: enterSendsMedia, status: tell, reply: passDown },

  "has permission": {
    message(relay, from, message) {
      passUp(relay, from, message);
      if (message.type === "release" && sameTrack(message.trackInfo, relay.speaker?.trackInfo)) relay.endSpeech();
    },
    media: (relay) => relay.heardSpeech(),
    // After Floor Revoke its speech still goes out, until it releases or the controlling function moves on.
    reply: passDown,
  },

  // It is told nothing that would cancel its request, and is not revoked for talking on the word of its SDP answer.
  "awaits its implicit request": {
    message: stopAndPassUp,
    reply(relay, to, reply) {
      passDown(relay, to, reply);
      enterNoPermission(relay, to);
    },
    repeat: (relay, client, count) =>
      count < C_IMPLICIT ? askImplicitly(relay, client, count + 1) : enterNoPermission(relay, client),
  },

  "sends media": {
    message: stopAndPassUp,
    status: tell,
    reply: passDown,
    repeat: (relay, client, count) =>
      count < C8 ? enterSendsMedia(relay, client, count + 1) : enterNoPermission(relay, client),
  },
};

export function enter(relay: FloorRelay, client: Client, state: ClientState): void {
  client.state = state;
  relay.timers.stop(client, "repeat");
}

/** The implicit request of an INVITE or re-INVITE becomes a Floor Request. */
export function askImplicitly(relay: FloorRelay, client: Client, count = 1): void {
  passUp(relay, client, { type: "request", ssrc: relay.ssrc });
  if (!client.asked || client.state === "has permission") return;
  client.state = "awaits its implicit request";
  relay.start(client, "repeat", count === 1 ? ENTRY_REPEAT_MS : relay.policy.durations.T20, count);
}

/** Gives up, on a client's behalf, whatever the controlling function holds for it. */
export function withdraw(relay: FloorRelay, client: Client): void {
  if (client.asked) passUp(relay, client, { type: "release", ssrc: relay.ssrc });
  if (client.state === "has permission") relay.endSpeech();
}

/** Tells a client that its grant or its request is void. */
export function turnAway(relay: FloorRelay, client: Client, denyCause: number): void {
  if (client.state === "has permission") refuse(relay, client, "revoke", RevokeCause.noPermission);
  else if (client.asked) refuse(relay, client, "deny", denyCause);
}

export function refuse(relay: FloorRelay, to: Client, type: "deny" | "revoke", cause: number): void {
  const message = { type, ssrc: relay.ssrc, reject: { cause }, trackInfo: to.trackInfo };
  relay.outputs.send(to.member, downward(relay, to.member, message));
}

export function passDown(relay: FloorRelay, to: Client, reply: Reply): void {
  if (reply.type === "deny") to.asked = false;
  relay.outputs.send(to.member, downward(relay, to.member, reply));
}

function passUp(relay: FloorRelay, from: Client, message: ClientMessage): void {
  if (message.type === "request" && from.member.receiveOnly) {
    refuse(relay, from, "deny", DenyCause.receiveOnly);
    return;
  }
  if (message.type !== "queuePositionRequest") from.asked = message.type === "request";
  relay.outputs.send(relay.controlling, upward(relay, from, message));
}

function stopAndPassUp(relay: FloorRelay, from: Client, message: ClientMessage): void {
  if (message.type !== "queuePositionRequest") enter(relay, from, "has no permission");
  passUp(relay, from, message);
}

function tell(relay: FloorRelay, to: Client): void {
  relay.outputs.send(to.member, relay.statusFor(to));
}

function enterNoPermission(relay: FloorRelay, client: Client): void {
  enter(relay, client, "has no permission");
  tell(relay, client);
}

function enterSendsMedia(relay: FloorRelay, from: Client, count = 1): void {
  from.state = "sends media";
  refuse(relay, from, "revoke", RevokeCause.noPermission);
  relay.start(from, "repeat", relay.policy.durations.T8, count);
}
