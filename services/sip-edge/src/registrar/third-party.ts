import type { Registration } from "@mcptt/proto/registrar";
import {
  expiresOf,
  header,
  parseAddress,
  parseExpires,
  parseMessage,
  parseUri,
  SipError,
  type SipMessage,
} from "@mcptt/sip";
import { MAX_CONTACT_LENGTH, MAX_REGISTRATION_SECONDS } from "./contacts.ts";

/** A multipart delimiter often takes the place of the empty line that ends a message with no body. */
const LINE_END = Buffer.from("\r\n");

/** Whether an IMS core made it, on behalf of every radio of the public ID. Its Contact is the S-CSCF. */
export const isThirdParty = ({ flow }: Registration): boolean => flow?.trusted ?? false;

/** TS 24.379 7.3.2: the client's own REGISTER. The core may enclose its response too. */
export function enclosedRegister({ parts }: SipMessage): SipMessage | undefined {
  try {
    return parts
      .filter(({ type }) => type === "message/sip")
      .map(({ content }) => parseMessage(Buffer.concat([content, LINE_END])))
      .find(({ method, status }) => method === "REGISTER" && status === 0);
  } catch (error) {
    throw error instanceof SipError ? new SipError(400, `In the message/sip body: ${error.message}`) : error;
  }
}

/** TS 24.229 5.4.1.7. The time is never shortened: the core renews only when the radio does. */
export function readThirdParty(register: SipMessage): { contact: string; seconds: number } {
  const written = header(register, "contact");
  const expires = expiresOf(register);
  if (expires === 0) return { contact: "", seconds: 0 };
  if (!written || written === "*") throw new SipError(400, "A third-party REGISTER needs the S-CSCF's Contact");
  if (written.length > MAX_CONTACT_LENGTH)
    throw new SipError(400, `A Contact is over ${MAX_CONTACT_LENGTH} characters`);
  const { uri, params } = parseAddress(written);
  if (parseUri(uri).scheme === "tel") throw new SipError(400, "A Contact is not a SIP URI");
  const own = params.get("expires");
  return { contact: uri, seconds: own === undefined ? (expires ?? MAX_REGISTRATION_SECONDS) : parseExpires(own) };
}
