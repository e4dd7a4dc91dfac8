import type { Partner } from "@mcptt/runtime";
import { type Remote, withinRanges } from "@mcptt/sip";
import type { EdgeSettings } from "./settings.ts";

function isCertifiedAs({ certified = [], serverName }: Remote, name: string): boolean {
  return serverName === name || certified.includes(name);
}

/** Which of the configured peers the far end of a hop may be. */
export class Peers {
  private readonly partners: { partner: Partner; isAt(host: string): boolean }[];

  constructor(private readonly settings: EdgeSettings) {
    this.partners = (settings.MCPTT_PARTNERS ?? []).map((partner) => ({
      partner,
      isAt: withinRanges(partner.addresses),
    }));
  }

  /** An IMS core may assert anybody. */
  isCore(remote: Remote): boolean {
    const { MCPTT_TRUST, MCPTT_TRUST_NAMES } = this.settings;
    return MCPTT_TRUST(remote.host) || MCPTT_TRUST_NAMES.some((name) => isCertifiedAs(remote, name));
  }

  partnersAt(remote: Remote): Partner[] {
    return this.partners
      .filter(({ partner, isAt }) => isAt(remote.host) || isCertifiedAs(remote, partner.domain))
      .map(({ partner }) => partner);
  }

  has(remote: Remote): boolean {
    return this.isCore(remote) || this.partnersAt(remote).length > 0;
  }

  /** The partner that `Flow.partner` names. */
  named(name: string): Partner | undefined {
    return this.partners.find(({ partner }) => partner.controlling === name)?.partner;
  }
}
