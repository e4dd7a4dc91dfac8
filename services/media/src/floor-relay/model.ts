import type { TrackInfo } from "@mcptt/mcptt";
import type { Member, Talker } from "../floor-control/model.ts";

/** TS 24.380 6.5.5. The last two are ours. */
export type ClientState = "has no permission" | "has permission" | "awaits its implicit request" | "sends media";

export interface Client {
  member: Member;
  state: ClientState;
  /** Stands for it in Track Info (6.5.2.2). */
  readonly reference: number;
  /** What its own last message had. */
  trackInfo: TrackInfo | undefined;
  /** The controlling function may hold a request or a grant for it. */
  asked: boolean;
  /** Whose buffered speech it is hearing. */
  replaying: Talker | undefined;
}

/** What the clients are told of the floor: Floor Taken if there is a talker, else Floor Idle. */
export interface Status {
  readonly talker?: { readonly name: string | undefined; readonly audioSsrc: number | undefined };
  readonly permissionToRequest?: boolean;
  readonly indicator?: number;
}

/** The speech that is being passed on: a client's, or the controlling function's. */
export interface Speaker extends Talker {
  readonly client: Client | undefined;
  /** What is left of its Floor Granted's Track Info. */
  readonly trackInfo?: TrackInfo;
  /** The controlling function sends several talkers, and only the one with `audioSsrc` is heard. */
  readonly oneOfSeveral?: boolean;
}
