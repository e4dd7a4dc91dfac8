import { type AffiliationCommand, readAffiliationCommand, readInfo } from "@mcptt/mcptt";
import type { Incoming } from "../sip/user-agent.ts";

export interface AffiliationRequest extends AffiliationCommand {
  /** The MCPTT ID of who asks. */
  from: string | undefined;
  /** Makes the changes. To decline, do nothing. */
  accept(): Promise<void>;
}

interface Affiliating {
  affiliate(groups: string[]): Promise<void>;
  deaffiliate(groups: string[]): Promise<void>;
}

/** TS 24.379 9.2.1.5. The 200 says only that it has arrived. Any other MESSAGE is left unanswered. */
export function takeAffiliationRequest(
  { request, respond }: Incoming,
  radio: Affiliating,
): AffiliationRequest | undefined {
  const command = readAffiliationCommand(request);
  if (!command) return undefined;
  const from = readInfo(request)?.callingUserId;
  respond(200);
  async function accept({ affiliate, deaffiliate }: AffiliationCommand): Promise<void> {
    // Leaving comes first, since it may make the room under N2.
    await radio.deaffiliate(deaffiliate);
    await radio.affiliate(affiliate);
  }
  return { ...command, from, accept: () => accept(command) };
}
