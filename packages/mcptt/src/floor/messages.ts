import type { FieldName, FloorFields } from "./fields.ts";

/** TS 24.380 8.2.2 and 8.2.4 to 8.2.14: each message's subtype, and its fields in the order in which they are sent. */
export const FLOOR_MESSAGES = {
  request: { subtype: 0, mayAskForAck: false, fields: ["priority", "userId", "trackInfo", "indicator"] },
  granted: {
    subtype: 1,
    mayAskForAck: true,
    fields: [
      "duration",
      "audioSsrc",
      "priority",
      "userId",
      "queueSize",
      "queuedUserId",
      "queueInfo",
      "trackInfo",
      "indicator",
    ],
  },
  taken: {
    subtype: 2,
    mayAskForAck: true,
    fields: [
      "grantedParty",
      "permissionToRequest",
      "userId",
      "sequence",
      "trackInfo",
      "indicator",
      "audioSsrc",
      "grantedUsers",
      "audioSsrcs",
    ],
  },
  deny: { subtype: 3, mayAskForAck: true, fields: ["reject", "userId", "trackInfo", "indicator"] },
  release: { subtype: 4, mayAskForAck: true, fields: ["userId", "trackInfo", "indicator"] },
  idle: { subtype: 5, mayAskForAck: true, fields: ["sequence", "trackInfo", "indicator"] },
  revoke: { subtype: 6, mayAskForAck: false, fields: ["reject", "trackInfo", "indicator"] },
  queuePositionRequest: { subtype: 8, mayAskForAck: false, fields: ["userId", "trackInfo"] },
  queuePositionInfo: {
    subtype: 9,
    mayAskForAck: true,
    fields: ["userId", "audioSsrc", "queuedUserId", "queueInfo", "trackInfo", "indicator"],
  },
  ack: { subtype: 10, mayAskForAck: false, fields: ["source", "messageType", "trackInfo"] },
  releaseMultiTalker: { subtype: 15, mayAskForAck: false, fields: ["userId", "indicator", "audioSsrc"] },
} as const satisfies Record<string, { subtype: number; mayAskForAck: boolean; fields: readonly FieldName[] }>;

type Messages = typeof FLOOR_MESSAGES;
export type FloorMessageType = keyof Messages;

/** Every field is optional, because a receiver ignores one that is malformed (8.1.4). */
export type FloorMessage<Types extends FloorMessageType = FloorMessageType> = {
  [Type in Types]: { type: Type; ssrc: number; ackRequired?: boolean } & Partial<
    Pick<FloorFields, Messages[Type]["fields"][number]>
  >;
}[Types];

/** 8.2.6.2. */
export const DenyCause = {
  anotherHasPermission: 1,
  internalError: 2,
  onlyOneParticipant: 3,
  retryAfterRunning: 4,
  receiveOnly: 5,
  noResources: 6,
  queueFull: 7,
  other: 255,
} as const;

/** 8.2.10.2. */
export const RevokeCause = {
  onlyOneClient: 1,
  burstTooLong: 2,
  noPermission: 3,
  preEmpted: 4,
  noResources: 6,
  other: 255,
} as const;

/** 8.2.3.12. */
export const FloorSource = { participant: 0, participating: 1, controlling: 2, nonControlling: 3 } as const;

/** The bits of 8.2.3.15. */
export const FloorIndicator = {
  normal: 0x8000,
  broadcast: 0x4000,
  system: 0x2000,
  emergency: 0x1000,
  imminentPeril: 0x0800,
  queueing: 0x0400,
  dualFloor: 0x0200,
  temporaryGroup: 0x0100,
  multiTalker: 0x0080,
} as const;

/** The positions of 8.2.3.5 that are no place in the queue. */
export const QueuePosition = { notQueued: 254, undisclosed: 255 } as const;
