import { ICSI } from "@mcptt/mcptt";
import type { BodyPart } from "@mcptt/sip";
import { publicId } from "./fleet.ts";
import type { Content } from "./peer.ts";

export const textOf = ({ content }: BodyPart): string => Buffer.from(content).toString();

/** A request's content as an IMS core passes it on for `user`. */
export function asserted(user: number, headers: string, parts: BodyPart[]): Content {
  const body = parts.map((part) => `--part\r\nContent-Type: ${part.type}\r\n\r\n${textOf(part)}\r\n`).join("");
  return {
    headers:
      `P-Asserted-Identity: <${publicId(user)}>\r\nP-Asserted-Service: ${ICSI}\r\n${headers}` +
      "Content-Type: multipart/mixed;boundary=part\r\n",
    body: `${body}--part--\r\n`,
  };
}
