import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startCluster } from "../support/cluster.ts";
import { needShared } from "../support/needs.ts";
import { type Raw, rawSip } from "../support/raw-sip.ts";

const ALICE = "sip:mcptt_id_alice@organization.org";
const fleet = {
  domain: "organization.org",
  users: [{ id: ALICE, publicId: "sip:alice@organization.org", password: "secret" }],
  groups: ["A", "B", "C"].map((name) => ({
    id: `sip:group${name}@organization.org`,
    kind: "prearranged",
    members: [ALICE],
  })),
};
const md5 = (text: string) => createHash("md5").update(text).digest("hex");
const withHeader = (name: string, value: string) => (text: string) =>
  text.replace(new RegExp(`^${name}: .*`, "m"), () => `${name}: ${value}`);

/** MCOP's Authorization, answering our nonce. */
const answering = (challenge: Raw) => (text: string) => {
  const [, nonce] = /nonce="(.*?)"/.exec(challenge.get("WWW-Authenticate"));
  const [, username, cnonce, count] = /username="(.*?)".*cnonce="(.*?)".*nc=(\d+)/.exec(text);
  const secret = md5(`${username}:organization.org:secret`);
  const response = md5(`${secret}:${nonce}:${count}:${cnonce}:auth:${md5("REGISTER:sip:organization.org")}`);
  return text.replace(/,nonce=".*?"/, `,nonce="${nonce}"`).replace(/response=".*?"/, `response="${response}"`);
};

// Only what the recording's server chose is replaced: the nonce, the token, tags and addresses.
test("MCOP's recorded messages sign in, affiliate, change groups, leave and unsubscribe", async (context) => {
  const folder = needShared(context, "reference/mcop/group-call");
  const env = { MCPTT_IDENTITY_PARTICIPATING: "sip:mcptt-server-orig-part.organization.org" };
  const cluster = await startCluster({ fleet, env });
  onTestFinished(() => cluster.stop());
  const socket = await rawSip(cluster.sip);
  onTestFinished(() => socket.close());

  function replay(name: string, ...edits: ((text: string) => string)[]) {
    const recorded = readFileSync(join(folder, `${name}.sip`), "utf8").replaceAll("127.0.0.2:51421", socket.local);
    const text = edits.reduce((edited, edit) => edit(edited), recorded);
    const length = Buffer.byteLength(text.slice(text.indexOf("\r\n\r\n") + 4));
    return socket.final(socket.send(withHeader("Content-Length", String(length))(text)));
  }
  let lastCseq = 0;
  async function notified(answer = 200) {
    const notify = await socket.take((one) => !one.status && Number.parseInt(one.get("CSeq"), 10) === lastCseq + 1);
    lastCseq++;
    socket.respond(notify, answer);
    expect([notify.get("Content-Type"), notify.body.includes(`entity="${ALICE}"`)]).toEqual([
      "application/pidf+xml",
      true,
    ]);
    const statuses = [...notify.body.matchAll(/group="sip:group(\w)@organization.org" status="(\w+)"/g)];
    return { ...notify, statuses: statuses.map(([, group, status]) => `${group} ${status}`).join(", ") };
  }
  async function until(statuses: string) {
    while ((await notified()).statuses !== statuses);
  }

  const challenge = await replay("01-REGISTER");
  expect((await replay("02-REGISTER", answering(challenge))).status).toBe(200);
  const body = new URLSearchParams({ grant_type: "password", username: "alice", password: "secret" });
  const { access_token } = await (await fetch(`${cluster.http}/idms/token`, { method: "POST", body })).json();
  expect((await replay("03-PUBLISH", (text) => text.replace("TEST-TOKEN", access_token))).status).toBe(200);

  const subscribed = await replay("04-SUBSCRIBE");
  expect([subscribed.status, (await notified()).statuses]).toEqual([200, ""]);
  const published = await replay("06-PUBLISH");
  expect(await notified()).toMatchObject({
    statuses: "A affiliating, B affiliating",
    body: expect.stringMatching(/<tuple id="sip:mcptt_id_alice@organization.org">.*1797729456189</),
  });
  await until("A affiliated, B affiliated");

  const matching = (response: Raw) => withHeader("SIP-If-Match", response.get("SIP-ETag"));
  const changed = await replay("07-PUBLISH", matching(published), (text) => text.replace("groupB", "groupC"));
  await until("A affiliated, C affiliated");
  expect((await replay("16-PUBLISH", matching(changed))).status).toBe(200);
  await until("");

  const [, target] = /<(.*?)>/.exec(subscribed.get("Contact"));
  const toTarget = (text: string) => text.replace("sip:session1@127.0.0.1:25060", target);
  expect((await replay("17-SUBSCRIBE", toTarget, withHeader("To", subscribed.get("To")))).status).toBe(200);
  expect((await notified(481)).get("Subscription-State")).toBe("terminated;reason=timeout");
  expect((await replay("19-REGISTER", answering(challenge))).status).toBe(200);
});
