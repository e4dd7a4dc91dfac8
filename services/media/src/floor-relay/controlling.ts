import { DenyCause, FLOOR_MESSAGES, FloorIndicator, type FloorMessage, FloorSource } from "@mcptt/mcptt";
import { nameOf } from "../floor-control/messages.ts";
import { CLIENT, enter, passDown, turnAway, withdraw } from "./client.ts";
import type { FloorRelay } from "./floor-relay.ts";
import { statusMessage } from "./messages.ts";
import type { Client, Status } from "./model.ts";

// TS 24.380 6.5.4: what the non-controlling function does with what the controlling function sends.

/** Speech that comes this soon after Floor Idle was overtaken by it. */
const STRAGGLER_MS = 500;
const SEVERAL_TALKERS = FloorIndicator.dualFloor | FloorIndicator.multiTalker;

type Traceable = Exclude<FloorMessage, FloorMessage<"releaseMultiTalker">>;

export function fromControlling(relay: FloorRelay, message: FloorMessage): void {
  if (message.type === "releaseMultiTalker") return;
  const { ssrc, controlling, outputs } = relay;
  const { type, trackInfo } = message;
  if (message.ackRequired) {
    const messageType = FLOOR_MESSAGES[type].subtype;
    outputs.send(controlling, { type: "ack", ssrc, source: FloorSource.nonControlling, messageType, trackInfo });
  }
  const client = relay.clientAt(trackInfo?.references.at(-1));
  if (client && trackInfo) {
    const references = trackInfo.references.slice(0, -1);
    forOne(relay, client, { ...message, trackInfo: references.length > 0 ? { ...trackInfo, references } : undefined });
  } else if (type === "granted") {
    // Its client has left, or is from before a restart of this process.
    outputs.send(controlling, { type: "release", ssrc, trackInfo });
  } else if (!trackInfo) {
    forAll(relay, message);
  }
}

function forOne(relay: FloorRelay, to: Client, message: Traceable): void {
  switch (message.type) {
    case "granted":
      grant(relay, to, message);
      break;
    case "idle":
    case "taken":
      // A server may echo the Track Info of the talker's Floor Release in the news that it caused.
      if (isNews(relay, to, message)) forAll(relay, message);
      else relay.outputs.send(to.member, statusMessage(relay, to.member, statusOf(message), message.trackInfo));
      break;
    case "deny":
    case "revoke":
    case "queuePositionInfo":
    case "ack":
      CLIENT[to.state].reply(relay, to, message);
  }
}

function isNews({ speaker, status }: FloorRelay, to: Client, { type }: FloorMessage<"idle" | "taken">): boolean {
  if (type === "idle") return status.talker !== undefined;
  return !speaker || (speaker.client === to && to.member.role !== "non-controlling");
}

function forAll(relay: FloorRelay, message: Traceable): void {
  const talker = relay.speaker?.client;
  if (message.type === "revoke" && talker) {
    passDown(relay, talker, { ...message, trackInfo: relay.speaker?.trackInfo });
  } else if (message.type === "taken") {
    taken(relay, message);
  } else if (message.type === "idle" && !(talker && (message.indicator ?? 0) & FloorIndicator.dualFloor)) {
    enterIdle(relay, message.indicator);
  }
}

function statusOf(message: FloorMessage<"idle" | "taken">): Status {
  if (message.type === "idle") return { indicator: message.indicator };
  const { grantedParty: name, audioSsrc, permissionToRequest, indicator } = message;
  return { talker: { name, audioSsrc }, permissionToRequest, indicator };
}

function grant(relay: FloorRelay, to: Client, message: FloorMessage<"granted">): void {
  const { member } = to;
  const { speaker } = relay;
  to.asked = true;
  if (member.receiveOnly) {
    withdraw(relay, to);
    return;
  }
  const again = speaker?.client === to;
  const audioSsrc = message.audioSsrc ?? (again ? speaker.audioSsrc : relay.newAudioSsrc());
  passDown(relay, to, { ...message, audioSsrc });
  if (again && audioSsrc === speaker.audioSsrc) return;
  // One stream goes to the controlling function, so a second talker of ours displaces the first.
  if (speaker?.client && !again && (message.indicator ?? 0) & SEVERAL_TALKERS) {
    turnAway(relay, speaker.client, DenyCause.other);
    withdraw(relay, speaker.client);
  }
  relay.beginSpeech({ member, audioSsrc, client: to, trackInfo: message.trackInfo });
  enter(relay, to, "has permission");
  const name = member.role === "non-controlling" ? undefined : nameOf(member);
  relay.announce({ talker: { name, audioSsrc }, indicator: message.indicator });
}

function taken(relay: FloorRelay, message: FloorMessage<"taken">): void {
  const { speaker, controlling: member } = relay;
  const oneOfSeveral = ((message.indicator ?? 0) & SEVERAL_TALKERS) !== 0;
  if (oneOfSeveral && speaker?.client) return;
  const sameName = speaker && !speaker.client && relay.status.talker?.name === message.grantedParty;
  const audioSsrc = message.audioSsrc ?? (sameName ? speaker.audioSsrc : relay.newAudioSsrc());
  if (!sameName || audioSsrc !== speaker.audioSsrc) {
    relay.beginSpeech({
      member,
      audioSsrc,
      client: undefined,
      oneOfSeveral: oneOfSeveral && message.audioSsrc !== undefined,
    });
  }
  relay.announce(statusOf({ ...message, audioSsrc }));
}

export function enterIdle(relay: FloorRelay, indicator: number | undefined): void {
  if (relay.speaker && !relay.speaker.client) relay.start(relay, "stragglers", STRAGGLER_MS);
  relay.endSpeech();
  relay.timers.stop(relay, "silence");
  relay.announce({ indicator });
}

/** Returns whether speech from the controlling function is to be forwarded. */
export function speechFromControlling(relay: FloorRelay, audioSsrc: number): boolean {
  if (!relay.speaker && !relay.timers.get(relay, "stragglers")) {
    // Its Floor Taken was lost, or was sent before this process started.
    taken(relay, { type: "taken", ssrc: relay.ssrc, audioSsrc, indicator: relay.status.indicator });
  }
  const { speaker } = relay;
  if (!speaker || speaker.client || (speaker.oneOfSeveral && speaker.audioSsrc !== audioSsrc)) return false;
  relay.heardSpeech();
  return true;
}
