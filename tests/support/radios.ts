import { type AmrFrame, type Call, Radio, type RadioOptions } from "@mcptt/client";
import type { SipMessage } from "@mcptt/sip";
import { expect } from "vitest";

export const DOMAIN = "mcptt.test";
export const PASSWORD = "secret";
export const GROUP = `sip:fire@${DOMAIN}`;

/** Users count from 1. The public ID differs from the MCPTT ID, so that a mix-up shows. */
export const userId = (n: number) => `sip:user-${n}@${DOMAIN}`;
export const publicId = (n: number) => `sip:radio-${n}@${DOMAIN}`;

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

/** A fleet file of `count` users, all of them members of the prearranged GROUP. */
export function fleetOf(count: number, moreGroups: object[] = []) {
  return {
    domain: DOMAIN,
    users: upTo(count).map((n) => ({ id: userId(n), publicId: publicId(n), password: PASSWORD })),
    groups: [{ id: GROUP, kind: "prearranged", members: upTo(count).map(userId) }, ...moreGroups],
  };
}

/** `count` frames of 23.85 kbit/s that differ from each other and from those of any other `mark` (0 to 255). */
export function framesOf(mark: number, count: number): AmrFrame[] {
  return Array.from({ length: count }, (_, index) => {
    const data = Buffer.from(Array.from({ length: 60 }, (_, at) => mark * 31 + index * 7 + at * 13));
    data.writeUInt8(mark, 0);
    data.writeUInt16BE(index, 1);
    // The mode has 477 bits, so the last three are padding.
    data.writeUInt8(data.readUInt8(59) & 0xf8, 59);
    return { type: 8, good: true, data };
  });
}

/** Records all that a radio sees, over all its calls. */
function observe(radio: Radio, sip: { direction: "in" | "out"; message: SipMessage }[]) {
  const heard: AmrFrame[] = [];
  /** "talker ID", "idle", "granted", "queued POSITION", "denied CAUSE", "revoked CAUSE" and "ended REASON". */
  const events: string[] = [];
  radio.on("call", (call) => {
    call.on("frame", (frame) => heard.push(frame));
    call.on("talker", (id) => events.push(`talker ${id}`));
    call.on("idle", () => events.push("idle"));
    call.on("granted", () => events.push("granted"));
    call.on("queued", ({ position }) => events.push(`queued ${position}`));
    call.on("denied", ({ cause }) => events.push(`denied ${cause}`));
    call.on("revoked", ({ cause }) => events.push(`revoked ${cause}`));
    call.on("ended", (reason) => events.push(`ended ${reason}`));
  });
  return Object.assign(radio, {
    heard,
    events,
    sip,
    /** The requests of that method that the radio has received. */
    received: (method: string) =>
      sip.flatMap(({ direction, message }) =>
        direction === "in" && !message.status && message.method === method ? [message] : [],
      ),
    /** Its call, once the server has told it who has the floor: from then on it hears what is said. */
    async joined(): Promise<Call> {
      await expect.poll(() => radio.calls.length > 0 && /^(?!ended)./.test(events.at(-1) ?? "")).toBe(true);
      return radio.calls[0] as Call;
    },
  });
}

export type TestRadio = ReturnType<typeof observe>;
type Options = Partial<RadioOptions> & { groups?: string[] };

/** Signs in the users of `fleetOf`. Pass `signOutAll` to `afterEach`. */
export function radiosOn(server: () => { sip: string; http: string }) {
  const signedIn: Radio[] = [];

  /** Signs user `n` in, and affiliates it to `groups`: by default, GROUP. */
  async function signIn(n: number, { groups = [GROUP], ...options }: Options = {}): Promise<TestRadio> {
    const { sip, http } = server();
    const messages: TestRadio["sip"] = [];
    const onSip: RadioOptions["onSip"] = (direction, message) => messages.push({ direction, message });
    const radio = observe(
      await Radio.signIn({ user: publicId(n), password: PASSWORD, sip, http, onSip, ...options }),
      messages,
    );
    signedIn.push(radio);
    if (groups.length > 0) await radio.affiliate(groups);
    return radio;
  }

  return {
    signIn,
    /** Users 1 to `count`. */
    signInMany: (count: number, options?: Options) => Promise.all(upTo(count).map((n) => signIn(n, options))),
    async signOutAll() {
      await Promise.allSettled(signedIn.splice(0).map((radio) => radio.signOut()));
    },
  };
}
