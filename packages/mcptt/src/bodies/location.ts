import { type BodyPart, findPart, SipError, type SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { readDocument } from "../xml/read.ts";

const NAMESPACE = "urn:3gpp:ns:mcpttLocationInfo:1.0";
/** It is copied to every member of a group. */
const MAX_LOCATION_BYTES = 8192;

/** The location body (TS 24.379 F.3) as it was written, once it is known to be fit to pass on. */
export function findLocationPart(message: SipMessage): BodyPart | undefined {
  const part = findPart(message, mediaTypes.location);
  if (part && part.content.length > MAX_LOCATION_BYTES) {
    throw new SipError(413, `${mediaTypes.location} is over ${MAX_LOCATION_BYTES} bytes`);
  }
  return readDocument(message, mediaTypes.location, NAMESPACE, "location-info") && part;
}
