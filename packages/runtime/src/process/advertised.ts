import { randomBytes } from "node:crypto";
import { createSocket, type Socket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIP, isIPv6 } from "node:net";
import { z } from "zod";
import { formatHostPort, type HostPort, SettingError } from "./settings.ts";

const ECHO_PATIENCE = 3000;
const ECHO_INTERVAL = 100;

export const advertiseSettings = {
  MCPTT_ADVERTISE_CHECK: z
    .enum(["on", "off"])
    .default("off")
    .describe(
      "With `on`, start-up stops unless a UDP datagram to the advertised address comes back to this process within 3 s. A NAT must loop it back.",
    ),
};

const socketFor = (host: string): Socket => createSocket(isIPv6(host) ? "udp6" : "udp4");

/** The IP address for `host`, the value of `setting`, that a socket bound to `bind` can serve. */
export async function resolveAdvertised(setting: string, host: string, bind: string): Promise<string> {
  try {
    return (await lookup(host, { family: bind === "::" ? 0 : isIP(bind) })).address;
  } catch (error) {
    throw new SettingError(`${setting}: ${(error as Error).message}`);
  }
}

/**
 * Shows that what is sent to `advertised` arrives at `bound`, which must not be open yet. A wrong address otherwise shows
 * only as calls in which nobody is heard. A failure to bind is thrown as it is.
 */
export async function checkAdvertised(setting: string, bound: HostPort, advertised: HostPort): Promise<void> {
  const host = await resolveAdvertised(setting, advertised.host, bound.host);
  const nonce = randomBytes(16);
  const [receiver, sender] = [socketFor(bound.host), socketFor(host).on("error", () => {})];
  const timers: NodeJS.Timeout[] = [];
  try {
    await once(receiver.bind(bound.port, bound.host), "listening");
    const arrived = await new Promise<boolean>((resolve) => {
      const send = (): void => sender.send(nonce, advertised.port || receiver.address().port, host, () => {});
      receiver.on("message", (datagram) => datagram.equals(nonce) && resolve(true));
      timers.push(setInterval(send, ECHO_INTERVAL), setTimeout(resolve, ECHO_PATIENCE, false));
      send();
    });
    if (arrived) return;
    throw new SettingError(
      `${setting}: a datagram to ${formatHostPort({ ...advertised, host })} did not arrive at ${formatHostPort(bound)}. ` +
        "Mend the address or the firewall; behind a NAT that does not loop back, set MCPTT_ADVERTISE_CHECK to off",
    );
  } finally {
    for (const timer of timers) clearTimeout(timer);
    await Promise.all([receiver, sender].map((socket) => once(socket.close(), "close")));
  }
}
