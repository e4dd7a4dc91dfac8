import { textPart } from "@mcptt/sip";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectValid } from "../../../tests/support/schema.ts";
import {
  conferencePart,
  findLocationPart,
  infoPart,
  locationPart,
  mediaTypes,
  readConference,
  readLocation,
} from "../src/index.ts";
import { refusal, textOf, withBody, withParts } from "./messages.ts";

const written = (latitude: number, longitude: number) => locationPart({ latitude, longitude }, { emergency: true });
const damaged = (text: string) =>
  fc
    .tuple(fc.nat(text.length), fc.nat(8), fc.string())
    .map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut));

describe("location", () => {
  const report = (point: string) =>
    withBody(
      mediaTypes.location,
      `<location-info><Report><CurrentLocation>${point}</CurrentLocation></Report></location-info>`,
    );

  test.each([
    [45, 90, 0x400000, 0x400000],
    [-45, -90, 0xc00000, 0xc00000],
    [-22.5, -45, 0xa00000, 0xe00000],
    [90, 180, 0x7fffff, 0x800000],
  ])("TS 23.032 6.1: %d,%d is coded as %i and %i", (latitude, longitude, north, east) => {
    expect(textOf(written(latitude, longitude)).match(/\d+(?=<\/threebytes)/g)).toEqual([`${east}`, `${north}`]);
  });

  test.each([
    [400, "<location-info>"],
    [413, `<location-info>${" ".repeat(8192)}</location-info>`],
  ])("a body that gets %i does not stop a call for help", (status, text) => {
    const find = (info) => findLocationPart(withParts(infoPart(info), textPart(mediaTypes.location, text)));
    expect(refusal(() => find({ emergency: false }))).toMatch(new RegExp(`^${status} `));
    for (const info of [{ emergency: true }, { alert: true }, { imminentPeril: true }])
      expect(find(info)).toBeUndefined();
  });

  test("any place is read back to within half a step", () => {
    const degrees = (max: number) => fc.double({ min: -max, max, noNaN: true });
    const property = fc.property(degrees(90), degrees(179.9999), (latitude, longitude) => {
      const read = readLocation(withParts(written(latitude, longitude)));
      expect(Math.abs(read.latitude - latitude)).toBeLessThan(0.0000054);
      expect(Math.abs(read.longitude - longitude)).toBeLessThan(0.0000108);
    });
    fc.assert(property, { seed: 1 });
  });

  test.each([
    [90.1, 0],
    [0, -181],
    [Number.NaN, 0],
  ])("%d,%d is not written", (latitude, longitude) => {
    expect(() => written(latitude, longitude)).toThrow(RangeError);
  });

  test("bare numbers are read, a report may have no coordinates, and a wrong number is named", () => {
    const point = (north: string) =>
      report(`<CurrentCoordinate><longitude>4194304</longitude><latitude>${north}</latitude></CurrentCoordinate>`);
    expect(readLocation(point("4194304"))).toEqual({
      latitude: expect.closeTo(45, 4),
      longitude: expect.closeTo(90, 4),
    });
    expect(readLocation(report(""))).toBeUndefined();
    expect(refusal(() => readLocation(point("16777216")))).toBe("400 <latitude> is not a number of three bytes");
  });

  test("a damaged body is read or refused", () => {
    const outcome = (text: string) => refusal(() => readLocation(withBody(mediaTypes.location, text)));
    fc.assert(
      fc.property(damaged(textOf(written(1, 2))), (text) => /^(accepted|4)/.test(outcome(text))),
      { seed: 1 },
    );
  });

  test("what is written is valid against the schema", (context) => {
    expectValid(context, [textOf(written(-33.9, 151.2))]);
    expect(() => expectValid(context, [textOf(written(1, 1)).replace("Emergency", "Other")])).toThrow();
  });
});

describe("conference", () => {
  const conference = { entity: "sip:fire@x", version: 3, users: ["sip:a@x", "sip:b&c@x"] };

  test("what is written is read back", () => {
    expect(readConference(withParts(conferencePart(conference)))).toEqual({ ...conference, partial: false, gone: [] });
  });

  test("RFC 4575 4.6: a partial document tells who has come from who has gone", () => {
    const body = `<conference-info entity="sip:fire@x" state="partial" version="4"><users state="partial">
      <user entity="sip:a@x" state="deleted"/><user entity="sip:b@x"><endpoint><status>disconnected</status></endpoint></user>
      <user entity="sip:c@x"><endpoint><status>on-hold</status></endpoint></user></users></conference-info>`;
    expect(readConference(withBody(mediaTypes.conference, body))).toMatchObject({
      partial: true,
      users: ["sip:c@x"],
      gone: ["sip:a@x", "sip:b@x"],
    });
  });

  test("a damaged body is read or refused", () => {
    const outcome = (text: string) => refusal(() => readConference(withBody(mediaTypes.conference, text)));
    fc.assert(
      fc.property(damaged(textOf(conferencePart(conference))), (text) => /^(accepted|4)/.test(outcome(text))),
      { seed: 1 },
    );
  });
});
