import { type BodyPart, findPart, SipError, type SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { child, readDocument, type XmlElement } from "../xml/read.ts";
import { element, type Markup, xmlPart } from "../xml/write.ts";
import { callsForHelp, readInfo } from "./info.ts";

const NAMESPACE = "urn:3gpp:ns:mcpttLocationInfo:1.0";
/** It is copied to every member of a group. */
const MAX_LOCATION_BYTES = 8192;

/** The location body (TS 24.379 F.3) as it was written. An unfit one is refused, but a call for help goes on without it. */
export function findLocationPart(message: SipMessage): BodyPart | undefined {
  try {
    return checkedPart(message);
  } catch (error) {
    if (callsForHelp(readInfo(message))) return undefined;
    throw error;
  }
}

function checkedPart(message: SipMessage): BodyPart | undefined {
  const part = findPart(message, mediaTypes.location);
  if (part && part.content.length > MAX_LOCATION_BYTES) {
    throw new SipError(413, `${mediaTypes.location} is over ${MAX_LOCATION_BYTES} bytes`);
  }
  return readDocument(message, mediaTypes.location, NAMESPACE, "location-info") && part;
}

/** Degrees on WGS 84; north and east are positive. */
export interface Location {
  latitude: number;
  longitude: number;
}

/** TS 23.032 6.1: a latitude is a sign and 23 bits, and a longitude is 24 bits in two's complement. */
const HALF = 2 ** 23;

/** A report of where the client is. The coding keeps it to within about a metre. */
export function locationPart({ latitude, longitude }: Location, { emergency }: { emergency: boolean }): BodyPart {
  if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) {
    throw new RangeError(`${latitude},${longitude} is not a latitude within ±90 and a longitude within ±180`);
  }
  const coordinate = (name: string, code: number): Markup =>
    element(name, { type: "Normal" }, [element("threebytes", {}, String(code))]);
  const point = element("CurrentCoordinate", {}, [
    coordinate("longitude", Math.floor((longitude / 180) * HALF) & (2 * HALF - 1)),
    coordinate(
      "latitude",
      Math.min(Math.floor((Math.abs(latitude) / 90) * HALF), HALF - 1) + (latitude < 0 ? HALF : 0),
    ),
  ]);
  const report = element("Report", { ReportType: emergency ? "Emergency" : "NonEmergency" }, [
    element("CurrentLocation", {}, [point]),
  ]);
  return xmlPart(mediaTypes.location, element("location-info", { xmlns: NAMESPACE }, [report]));
}

/** Release 13 has the number directly in the element. */
function readCode(point: XmlElement, name: string): number {
  const found = child(point, NAMESPACE, name);
  const text = (child(found, NAMESPACE, "threebytes") ?? found)?.text ?? "";
  if (!/^\+?\d+$/.test(text) || Number(text) >= 2 * HALF)
    throw new SipError(400, `<${name}> is not a number of three bytes`);
  return Number(text);
}

/** The coordinates in a report, if it has any. Each code stands for a range, whose middle is given. */
export function readLocation(message: SipMessage): Location | undefined {
  const point = ["Report", "CurrentLocation", "CurrentCoordinate"].reduce(
    (parent, name) => child(parent, NAMESPACE, name),
    readDocument(message, mediaTypes.location, NAMESPACE, "location-info"),
  );
  if (!point) return undefined;
  const [north, east] = [readCode(point, "latitude"), readCode(point, "longitude")];
  return {
    latitude: ((((north % HALF) + 0.5) * 90) / HALF) * (north < HALF ? 1 : -1),
    longitude: (((east < HALF ? east : east - 2 * HALF) + 0.5) * 180) / HALF,
  };
}
