import { type BodyPart, SipError, type SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { child, readDocument, type XmlElement } from "../xml/read.ts";
import { element, xmlPart } from "../xml/write.ts";

const POC = "urn:oma:params:xml:ns:poc:poc-settings";
const MCS = "urn:3gpp:mcsSettings:1.0";

export type AnswerMode = "automatic" | "manual";

/** A client's service settings (TS 24.379 7.4, RFC 4354). */
export interface Settings {
  answerMode?: AnswerMode;
  profileIndex?: number;
}

function readAnswerMode(entity: XmlElement | undefined): AnswerMode | undefined {
  const mode = child(child(entity, POC, "am-settings"), POC, "answer-mode")?.text.toLowerCase();
  if (!mode) return undefined;
  if (mode === "automatic" || mode === "manual") return mode;
  throw new SipError(400, "<answer-mode> is neither automatic nor manual");
}

function readProfileIndex(entity: XmlElement | undefined): number | undefined {
  const selected = child(entity, MCS, "selected-user-profile-index");
  // MCOP leaves the inner element in the outer namespace.
  const text = (child(selected, MCS, "user-profile-index") ?? child(selected, POC, "user-profile-index") ?? selected)
    ?.text;
  if (!text) return undefined;
  if (!/^\+?\d{1,9}$/.test(text)) throw new SipError(400, "<user-profile-index> is not a number of up to nine digits");
  return Number(text);
}

/** The first entity's settings. Its id is not read: MCOP's is unrelated to its client ID. */
export function readSettings(message: SipMessage): Settings | undefined {
  const root = readDocument(message, mediaTypes.settings, POC, "poc-settings");
  if (!root) return undefined;
  const entity = child(root, POC, "entity");
  return { answerMode: readAnswerMode(entity), profileIndex: readProfileIndex(entity) };
}

export function settingsPart(entries: readonly (Settings & { clientId: string })[]): BodyPart {
  const entities = entries.map(({ clientId, answerMode, profileIndex }) =>
    element("entity", { id: clientId }, [
      element("am-settings", {}, [element("answer-mode", {}, answerMode)]),
      element("mcs10Set:selected-user-profile-index", {}, [
        element("mcs10Set:user-profile-index", {}, profileIndex?.toString()),
      ]),
    ]),
  );
  return xmlPart(mediaTypes.settings, element("poc-settings", { xmlns: POC, "xmlns:mcs10Set": MCS }, entities));
}
