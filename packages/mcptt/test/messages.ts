import { type BodyPart, createRequest, type HeaderFields, SipError, textPart } from "@mcptt/sip";

const line = { method: "INVITE", uri: "sip:participating@mcptt.test", callId: "1", fromUri: "sip:a@x", fromTag: "1" };

export const withParts = (...parts: BodyPart[]) => createRequest(line, { parts });
export const withBody = (type: string, text: string) => withParts(textPart(type, text));
export const withHeaders = (headers: HeaderFields) => createRequest(line, { headers });
export const textOf = (part: BodyPart) => Buffer.from(part.content).toString();

/** "STATUS cause" of the SipError that `read` throws, or "accepted". Any other error fails the test. */
export function refusal(read: () => unknown) {
  try {
    read();
    return "accepted";
  } catch (error) {
    if (error instanceof SipError) return `${error.status} ${error.message}`;
    throw error;
  }
}
