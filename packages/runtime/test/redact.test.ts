import { expect, test } from "vitest";
import { redactor, type Table, table } from "../src/index.ts";

const [ANN, RADIO, GONE] = ["sip:ann+1@x.test", "sip:r1@x.test", "sip:erased-7@erased.invalid"];
const redact = redactor({ identities: [ANN, RADIO], pseudonym: GONE });

test.each([
  [`<${ANN}>;tag=1`, `<${GONE}>;tag=1`],
  [`participating/user/${ANN}`, `participating/user/${GONE}`],
  [`${ANN} ${RADIO}`, `${GONE} ${GONE}`],
  ["sip:r1@192.0.2.7:5060", `${GONE}:5060`],
  ["sip:r1@[2001:db8::7]", GONE],
])("%s is redacted", (text, expected) => {
  expect(redact(text)).toBe(expected);
});

test.each([`${ANN}.org`, `${RADIO}ing`, "sip:r11@x.test", "sip:annn1@x.test", "sip:r1@y.test", "sip:r1@1.y.test"])(
  "%s is somebody else",
  (text) => expect(redact(text)).toBe(text),
);

test("bodies keep their other bytes, and only the user's own location goes", () => {
  const body = (user: string) => Buffer.concat([Buffer.from([0xff, 0]), Buffer.from(`é<uri>${user}</uri>`)]);
  const other = { user: "sip:bob@x.test", location: "there" };
  expect(redact([{ user: ANN, location: "here", body: body(ANN) }, other])).toEqual([
    { user: GONE, body: body(GONE) },
    other,
  ]);
});

test("a large table finds the entry under its new key", () => {
  let users: Table<string> = new Map([[ANN, ANN]]);
  for (let n = 0; n < 100; n++) users = table.with(users, `sip:${n}@x.test`, "");
  const redacted = redact({ users }).users;
  expect([table.get(redacted, GONE), table.get(redacted, ANN), table.entries(redacted).length]).toEqual([
    GONE,
    undefined,
    101,
  ]);
});
