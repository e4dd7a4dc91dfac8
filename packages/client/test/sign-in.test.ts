import { once } from "node:events";
import { readInfo, readPresence, readSettings, warningHeader, warnings } from "@mcptt/mcptt";
import { header, type SipMessage } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { FIRE, scriptedServer, USER } from "./scripted-server.ts";

const POLICE = "sip:police@mcptt.test";
const published = (request: SipMessage) => readPresence(request)?.tuples[0]?.affiliations.map(({ group }) => group);
const summary = (request: SipMessage) =>
  `${request.method} ${header(request, "expires")} ${header(request, "sip-if-match") ?? ""}`.trim();

test.each(["udp", "tcp"] as const)(
  "7.3.3 to 7.3.5: signs in, changes its settings and logs off over %s",
  async (transport) => {
    const server = await scriptedServer();
    const seen: string[] = [];
    const radio = await server.signIn({
      transport,
      onSip: (way, { method, status }) => seen.push(`${way} ${status || method}`),
    });
    expect(seen).toEqual([
      "out REGISTER",
      "in 401",
      "out REGISTER",
      "in 200",
      "out PUBLISH",
      "in 200",
      "out SUBSCRIBE",
    ]);
    await radio.setAnswerMode("manual");
    await radio.signOut();

    expect(radio.id).toBe(USER);
    expect(server.requests.map(summary).slice(2)).toEqual([
      "PUBLISH 4294967295",
      "SUBSCRIBE 4294967295",
      "PUBLISH 4294967295 tag-3",
      "SUBSCRIBE 0",
      "PUBLISH 0 tag-5",
      "REGISTER 0",
    ]);
    expect(header(server.requests[0], "contact")).toContain('+sip.instance="<urn:uuid:1>"');
    const [first, second] = server.sent("PUBLISH");
    expect(first.uri).toBe("sip:participating@mcptt.test");
    expect(readInfo(first)).toEqual({ accessToken: expect.stringMatching(/^e30\./), clientId: "urn:uuid:1" });
    expect(readInfo(second)).toEqual({ requestUri: USER, clientId: "urn:uuid:1" });
    expect([first, second].map((request) => readSettings(request)?.answerMode)).toEqual(["automatic", "manual"]);
  },
);

test("a wrong password is tried once", async () => {
  const server = await scriptedServer();
  await expect(server.signIn({ password: "wrong" })).rejects.toMatchObject({ status: 401 });
  expect(server.requests).toHaveLength(2);
});

test.each([
  [{ user: "ann" }, /user "ann" is not a SIP URI/],
  [{ sip: "127.0.0.1:99999" }, /Cannot use the SIP address/],
  [{ mediaAddress: "radio" }, /"radio" is not a unicast IP address/],
  [{ http: "127.0.0.1:8080" }, /not an HTTP URL/],
])("%j is named as the cause", async (options, cause) => {
  await expect((await scriptedServer()).signIn(options)).rejects.toThrow(cause);
});

test("a 503 is waited out only within retryForMs", async () => {
  const server = await scriptedServer();
  for (const seconds of [0, 60])
    server.next("PUBLISH", (_, respond) => respond(503, { headers: { "retry-after": seconds } }));
  await expect(server.signIn()).rejects.toMatchObject({ status: 503 });
  expect(server.sent("PUBLISH").map(({ cseq }) => cseq)).toEqual([1, 2]);
});

test("RFC 3261 10.2.4: the registration is refreshed", async () => {
  const server = await scriptedServer();
  server.next("REGISTER", (request, respond) =>
    respond(200, { headers: { contact: `${header(request, "contact")};expires=1` } }),
  );
  await once(await server.signIn(), "registered");
  expect(new Set(server.sent("REGISTER").map(({ callId }) => callId)).size).toBe(1);
});

test("a lost TCP connection is made again, with a REGISTER", async () => {
  const server = await scriptedServer();
  const radio = await server.signIn({ transport: "tcp" });
  await Promise.all([once(radio, "registered"), server.restart()]);
  expect(server.requests.at(-1)?.method).toBe("REGISTER");
});

test.each([401, 403])("a server that has forgotten the flow and says %i gets one REGISTER", async (status) => {
  const server = await scriptedServer();
  const radio = await server.signIn();
  const refuse = () => server.next("PUBLISH", (_, respond) => respond(status));
  refuse();
  await radio.setAnswerMode("manual");
  expect(server.requests.slice(4).map(({ method }) => method)).toEqual(["PUBLISH", "REGISTER", "PUBLISH"]);
  refuse();
  refuse();
  await expect(radio.setAnswerMode("manual")).rejects.toMatchObject({ status });
});

test("a server that has forgotten the user gets a token and the affiliations again", async () => {
  const server = await scriptedServer();
  const radio = await server.signIn();
  await radio.affiliate(FIRE);
  server.next("PUBLISH", (_, respond) =>
    respond(404, { headers: { warning: warningHeader(warnings.userUnknown, "x") } }),
  );
  await radio.affiliate(POLICE);
  const [, authorisation, ...affiliations] = server.sent("PUBLISH").slice(2);
  expect(readInfo(authorisation)?.accessToken).toBeDefined();
  expect(affiliations.map(published)).toEqual([[FIRE], [FIRE, POLICE]]);
});

describe("9.2.1.2 affiliation", () => {
  test("each PUBLISH is the whole set, and leaving the last group has Expires 0", async () => {
    const server = await scriptedServer();
    const radio = await server.signIn();
    await Promise.all([radio.affiliate("sip:fire@MCPTT.test"), radio.affiliate([POLICE])]);
    expect(radio.groups).toEqual([FIRE, POLICE]);
    await radio.deaffiliate(FIRE);
    await radio.deaffiliate(POLICE);
    expect(radio.groups).toEqual([]);
    expect(server.sent("PUBLISH").slice(1).map(published)).toEqual([[FIRE], [FIRE, POLICE], [POLICE], []]);
    expect(summary(server.requests.at(-1) as SipMessage)).toMatch(/^PUBLISH 0 tag-/);
  });

  test("a group is refused by its absence, but only once the p-id is echoed", async () => {
    const server = await scriptedServer();
    const radio = await server.signIn();
    server.next("PUBLISH", async (request, respond) => {
      respond(200);
      await server.notify({}, "earlier");
      await server.notify({ [FIRE]: "affiliating", [POLICE]: "affiliating" }, readPresence(request)?.pId);
      await server.notify({ [FIRE]: "affiliated" });
    });
    await expect(radio.affiliate([FIRE, POLICE])).rejects.toMatchObject({ name: "AffiliationError", groups: [POLICE] });
    expect(radio.groups).toEqual([FIRE]);
  });

  test("closing the radio ends the wait", async () => {
    const server = await scriptedServer();
    const radio = await server.signIn();
    server.next("PUBLISH", () => radio.close());
    await expect(radio.affiliate(FIRE)).rejects.toThrow("The radio is closed");
  });
});
