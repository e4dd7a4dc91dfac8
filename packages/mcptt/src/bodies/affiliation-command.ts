import type { BodyPart, SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { children, readDocument, toIdentity } from "../xml/read.ts";
import { element, type Markup, xmlPart } from "../xml/write.ts";

const NAMESPACE = "urn:3gpp:ns:affiliationCommand:1.0";

/** What one user asks of another in negotiated mode (TS 24.379 F.4). */
export interface AffiliationCommand {
  affiliate: string[];
  deaffiliate: string[];
}

export function readAffiliationCommand(message: SipMessage): AffiliationCommand | undefined {
  const root = readDocument(message, mediaTypes.affiliationCommand, NAMESPACE, "command-list");
  if (!root) return undefined;
  const groups = (command: string): string[] =>
    children(root, NAMESPACE, command)
      .flatMap((list) => children(list, NAMESPACE, "group"))
      .map(({ text }) => toIdentity(text, `a <group> of <${command}>`));
  return { affiliate: groups("affiliate"), deaffiliate: groups("de-affiliate") };
}

export function affiliationCommandPart({ affiliate, deaffiliate }: AffiliationCommand): BodyPart {
  const list = (command: string, groups: string[]): Markup =>
    element(
      command,
      {},
      groups.map((group) => element("group", {}, group)),
    );
  const commands = [list("affiliate", affiliate), list("de-affiliate", deaffiliate)];
  return xmlPart(mediaTypes.affiliationCommand, element("command-list", { xmlns: NAMESPACE }, commands));
}
