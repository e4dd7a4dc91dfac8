import { mediaTypes } from "@mcptt/mcptt";
import { type BodyPart, header, headerList, parseParameterised, SipError, type SipMessage } from "@mcptt/sip";

const DIALOG_ONLY = ["BYE", "UPDATE", "INFO", "PRACK", "NOTIFY"];
const BODY_TYPES: string[] = [...Object.values(mediaTypes), "multipart/mixed"];
/** A body never stops a BYE, ACK or CANCEL, and the stream judges that of an INFO or NOTIFY. */
const NEED_THEIR_BODY = ["INVITE", "UPDATE", "PUBLISH", "SUBSCRIBE"];
export const METHODS = [
  "INVITE",
  "ACK",
  "CANCEL",
  ...DIALOG_ONLY,
  "OPTIONS",
  "REGISTER",
  "PUBLISH",
  "SUBSCRIBE",
  "MESSAGE",
  "REFER",
];
const EXTENSIONS = ["timer", "100rel", "norefersub", "tdialog", "replaces", "multiple-refer"];
/** RFC 3261 11.2. */
export const CAPABILITIES = { allow: METHODS, accept: BODY_TYPES, supported: EXTENSIONS };

export const noSuchDialog = (): SipError => new SipError(481, "No such dialog or transaction");
export const notRegistered = (): SipError => new SipError(403, "Not registered on this flow");

/** RFC 3261 8.2.1, 8.2.2 and 16.3: what can be refused without knowing who asks. */
export function checkRequest(request: SipMessage): void {
  const { method } = request;
  if (!METHODS.includes(method)) {
    throw new SipError(501, "Unsupported method", { allow: METHODS });
  }
  const hops = header(request, "max-forwards") ?? "70";
  if (!/^\d+$/.test(hops)) throw new SipError(400, "Malformed Max-Forwards");
  if (Number(hops) === 0 && method !== "OPTIONS") throw new SipError(483, "Max-Forwards is 0");
  const unsupported = headerList(request, "require").filter((tag) => !EXTENSIONS.includes(tag.toLowerCase()));
  if (unsupported.length > 0 && method !== "CANCEL") throw new SipError(420, "Unsupported extension", { unsupported });
  if (!request.toTag && DIALOG_ONLY.includes(method)) throw noSuchDialog();
  if (NEED_THEIR_BODY.includes(method)) checkBodyTypes(request.parts);
}

function isOptional(part: BodyPart): boolean {
  const disposition = header(part, "content-disposition");
  return !!disposition && parseParameterised(disposition).params.get("handling")?.toLowerCase() === "optional";
}

/** RFC 3261 8.2.3. Beside a part that we take, others are ignored: not every client marks them optional. */
function checkBodyTypes(parts: BodyPart[]): void {
  if (parts.some(({ type }) => BODY_TYPES.includes(type))) return;
  const needed = parts.find((part) => !isOptional(part));
  if (needed) throw new SipError(415, `Unsupported body type ${needed.type.slice(0, 80)}`, { accept: BODY_TYPES });
}
