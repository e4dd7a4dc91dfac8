import { playExchange } from "./exchange.ts";
import type { Server } from "./server.ts";

interface RadioCheckFlags extends Server {
  user: string;
  with: string;
  password: string;
  tcp?: boolean;
}

export function radioCheck(group: string, flags: RadioCheckFlags, signal: AbortSignal): Promise<void> {
  const { user, password, tcp } = flags;
  const lines = [{ words: "Radio check.", clip: "radio-check" } as const];
  return playExchange(flags, { group, users: [user, flags.with], password, tcp, lines }, signal);
}
