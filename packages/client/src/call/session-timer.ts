import { type HeaderFields, header, listsOption, parseParameterised, type SipMessage } from "@mcptt/sip";
import { halfLifeMs } from "../sip/refresh.ts";

function readInterval(message: SipMessage): { seconds: number; refresher: string | undefined } {
  const { value, params } = parseParameterised(header(message, "session-expires") ?? "");
  return { seconds: /^\d{1,10}$/.test(value) ? Number(value) : 0, refresher: params.get("refresher")?.toLowerCase() };
}

/** RFC 4028 7.3: the headers to try again with, if the response is a 422 that says how. */
export function afterTooBrief(response: SipMessage, params = ""): HeaderFields | undefined {
  const least = response.status === 422 && parseParameterised(header(response, "min-se") ?? "").value;
  return least && /^\d+$/.test(least) ? { "session-expires": `${least}${params}`, "min-se": least } : undefined;
}

/** RFC 4028 for one dialog, whichever side began it. */
export class SessionTimer {
  private seconds = 0;
  private weRefresh = false;
  private stopped = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly on: { refreshDue(): void; expired(): void }) {}

  /** 7.4: for a re-INVITE or UPDATE of ours. */
  get requestHeaders(): HeaderFields {
    const interval = `${this.seconds};refresher=${this.weRefresh ? "uac" : "uas"}`;
    return { supported: "timer", "session-expires": this.seconds ? interval : undefined };
  }

  /** 7.2: a 2xx to our request. */
  takeResponse(response: SipMessage): void {
    const { seconds, refresher } = readInterval(response);
    this.start(seconds, refresher !== "uas");
  }

  /** Section 9: returns the headers of our 2xx. Given the choice, a client refreshes (TS 24.379 6.2.3.1.1). */
  takeRequest(request: SipMessage): HeaderFields {
    const { seconds, refresher } = readInterval(request);
    const supported = listsOption(request, "supported", "timer") || listsOption(request, "require", "timer");
    this.start(seconds, !supported || refresher !== "uac");
    if (!seconds) return {};
    const interval = `${seconds};refresher=${this.weRefresh ? "uas" : "uac"}`;
    return { "session-expires": interval, require: supported ? "timer" : undefined };
  }

  /** A refresh was refused by a peer that is still there. */
  retry(): void {
    this.set(this.on.refreshDue, halfLifeMs(this.seconds) / 4);
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }

  /** Section 10. A radio waits out the whole interval: leaving a call too early is the worse mistake. */
  private start(seconds: number, weRefresh: boolean): void {
    this.seconds = seconds;
    this.weRefresh = weRefresh;
    if (weRefresh) this.set(this.on.refreshDue, halfLifeMs(seconds));
    else this.set(this.on.expired, halfLifeMs(seconds * 2));
  }

  private set(action: () => void, delay: number): void {
    clearTimeout(this.timer);
    if (this.seconds > 0 && !this.stopped) this.timer = setTimeout(action, delay);
  }
}
