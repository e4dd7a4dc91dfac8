import type { NonceUsed } from "@mcptt/proto/registrar";
import { newId } from "@mcptt/runtime";
import type { Remote } from "@mcptt/sip";
import { flowKey } from "../flows.ts";
import type { Keys } from "../tokens/keys.ts";

const NONCE_LIFE = 5 * 60_000;

const contextOf = (aor: string, source: Remote): string => `nonce ${aor} ${flowKey(source)}`;

/** Digest nonces that any edge can verify, each good for one public ID on one flow. The stream counts their uses. */
export class Nonces {
  constructor(private readonly keys: Keys) {}

  issue(aor: string, source: Remote): string {
    return this.keys.seal(contextOf(aor, source), `${Date.now().toString(36)} ${newId().slice(0, 8)}`);
  }

  /** Undefined when it is not ours, is another's, or has expired. */
  check(nonce: string, aor: string, source: Remote): Omit<NonceUsed, "count"> | undefined {
    const issuedAt = Number.parseInt(this.keys.open(contextOf(aor, source), nonce) ?? "", 36);
    return Date.now() - issuedAt < NONCE_LIFE ? { id: this.keys.hash("nonce", nonce), issuedAt } : undefined;
  }
}
