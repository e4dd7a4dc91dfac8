import { expect } from "vitest";
import { framesOf, type radiosOn, type TestRadio } from "./radios.ts";

type SignIn = ReturnType<typeof radiosOn>["signIn"];

/** Signs user `n` in with a pre-established session, and forgets the SIP so far. */
export const onSessionWith =
  (signIn: SignIn) =>
  async (n: number, options: Parameters<SignIn>[1] = {}) => {
    const radio = await signIn(n, options);
    await radio.preEstablish();
    // This round trip follows the ACK, and a session is not used before that.
    await radio.setAnswerMode(options.answerMode ?? "automatic");
    radio.sip.length = 0;
    return radio;
  };

/** The requests that belong to calls, such as "out REFER". */
export const requests = ({ sip }: TestRadio) =>
  sip.flatMap(({ direction, message: { status, method } }) =>
    !status && /^(?:INVITE|REFER|BYE|CANCEL|INFO)$/.test(method) ? [`${direction} ${method}`] : [],
  );

let mark = 0;
export async function says(talker: TestRadio, ...listeners: TestRadio[]) {
  const frames = framesOf(++mark, 5);
  await talker.calls[0].talk(frames);
  for (const { heard } of listeners) await expect.poll(() => heard.slice(-5)).toEqual(frames);
}

/** As `says`, where a path is being mended: what is lost or refused meanwhile is said again. */
export async function saysUntilHeard(talker: TestRadio, listener: TestRadio) {
  const frames = framesOf(++mark, 5);
  const attempt = () => talker.calls[0].talk(frames).then(() => listener.heard.slice(-5));
  await expect.poll(attempt, { timeout: 30_000 }).toEqual(frames);
}

export const allLeft = (...crew: TestRadio[]) => expect.poll(() => crew.flatMap(({ calls }) => calls)).toEqual([]);
