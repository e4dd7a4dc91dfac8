import type { Radio, Watch } from "@mcptt/client";
import { onAir, type RadioFlags, say, untilStopped } from "./on-air.ts";

const names = (ids: string[], none: string): string => ids.join(", ") || none;

interface AffiliateFlags extends RadioFlags {
  for?: string;
  ask?: string;
  leave?: boolean;
  acceptRequests?: boolean;
}

export async function affiliate(groups: string[], flags: AffiliateFlags, signal: AbortSignal): Promise<void> {
  const other = flags.for ?? flags.ask;
  if (other === undefined) {
    if (flags.leave) throw new Error("--leave needs --for or --ask: your own affiliations end when this command does");
    return onAir(flags, groups, signal, (radio) => stay(radio, flags, signal));
  }
  const command = flags.leave ? { deaffiliate: groups } : { affiliate: groups };
  return onAir(flags, [], signal, async ({ others }) => {
    await (flags.ask === undefined ? others.changeAffiliations(other, command) : others.askToAffiliate(other, command));
    say(flags.ask === undefined ? `the server has taken the change for ${other}` : `${other} has been asked`);
  });
}

function stay(radio: Radio, { acceptRequests, duration }: AffiliateFlags, signal: AbortSignal): Promise<void> {
  radio.on("affiliationRequest", ({ from = "someone", affiliate, deaffiliate, accept }) => {
    say(`${from} asks you to join ${names(affiliate, "no group")} and leave ${names(deaffiliate, "no group")}`);
    if (acceptRequests) accept().catch((error: Error) => console.error(error.message));
  });
  say("Ctrl-C logs off");
  return untilStopped(signal, duration);
}

export function alias(
  aliases: string[],
  flags: RadioFlags & { takeOver?: boolean },
  signal: AbortSignal,
): Promise<void> {
  return onAir(flags, [], signal, async (radio) => {
    const tell = (active: string[]): void => say(`holding ${names(active, "no alias")}`);
    radio.on("aliases", tell);
    await Promise.race([
      radio.aliases.activate(aliases, { takeOver: flags.takeOver }),
      untilStopped(signal, undefined),
    ]);
    signal.throwIfAborted();
    say("Ctrl-C logs off");
    await untilStopped(signal, flags.duration);
    radio.off("aliases", tell);
  });
}

export function watch(
  kind: "group" | "alias" | "user",
  uri: string,
  flags: RadioFlags & { once?: boolean },
  signal: AbortSignal,
): Promise<void> {
  async function show<State>(starting: Promise<Watch<State>>, describe: (state: State) => string): Promise<void> {
    const watching = await starting;
    const tell = (state: State): void => say(`${uri}: ${describe(state)}`);
    tell(watching.state);
    if (flags.once) return;
    watching.on("change", tell);
    const reason = await Promise.race([watching.ended, untilStopped(signal, flags.duration)]);
    watching.off("change", tell);
    if (reason) throw new Error(`The server ended the subscription: ${reason}`);
  }

  return onAir(flags, [], signal, ({ others }) => {
    if (kind === "alias") return show(others.watchAlias(uri), (holders) => `held by ${names(holders, "nobody")}`);
    if (kind === "user") {
      return show(
        others.watchUser(uri),
        (clients) => `affiliated to ${names([...new Set(Object.values(clients).flat())], "no group")}`,
      );
    }
    return show(others.watchGroup(uri), ({ members, callOngoing, priority, modifiedBy }) =>
      [
        callOngoing ? "call ongoing" : "no call",
        priority && `${priority} by ${modifiedBy ?? "someone"}`,
        `affiliated: ${names(members, "nobody")}`,
      ]
        .filter(Boolean)
        .join("; "),
    );
  });
}
