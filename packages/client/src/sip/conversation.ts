import { randomBytes, randomUUID } from "node:crypto";
import { type Content, type Dialog, requestInDialog, type SipMessage } from "@mcptt/sip";

export const newTag = (): string => randomBytes(8).toString("hex");

/** A dialog, or a series of requests such as REGISTERs that share a Call-ID. It counts their CSeq. */
export class Conversation {
  constructor(public dialog: Dialog) {}

  static begin(localUri: string, remoteUri: string, remoteTarget = remoteUri): Conversation {
    const ids = { callId: randomUUID(), localTag: newTag(), remoteTag: "" };
    return new Conversation({ ...ids, localUri, remoteUri, remoteTarget, routeSet: [], localCseq: 0, remoteCseq: 0 });
  }

  next(method: string, content?: Content): SipMessage {
    const request = requestInDialog(this.dialog, method, content);
    this.dialog = { ...this.dialog, localCseq: request.cseq };
    return request;
  }
}
