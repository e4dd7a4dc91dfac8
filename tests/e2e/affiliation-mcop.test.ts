import { expect, onTestFinished, test } from "vitest";
import { startCluster } from "../support/cluster.ts";
import { answering, inDialog, MCOP_PSI, matching, recorded, withToken } from "../support/mcop.ts";
import { needShared } from "../support/needs.ts";
import { tokenFor } from "../support/raw-mcptt.ts";
import { rawSip } from "../support/raw-sip.ts";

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

// Only what the recording's server chose is replaced: the nonce, the token, tags and addresses.
test("MCOP's recorded messages sign in, affiliate, change groups, leave and unsubscribe", async (context) => {
  needShared(context, "reference/mcop");
  const env = { MCPTT_IDENTITY_PARTICIPATING: MCOP_PSI };
  const cluster = await startCluster({ fleet, env });
  onTestFinished(() => cluster.stop());
  const socket = await rawSip(cluster.sip);
  onTestFinished(() => socket.close());

  const replay = (name: string, ...edits) =>
    socket.final(socket.send(recorded(`group-call/${name}`, socket, ...edits)));
  let lastCseq = 0;
  let latest = "";
  async function notified(answer = 200) {
    const notify = await socket.take((one) => !one.status && Number.parseInt(one.get("CSeq"), 10) === lastCseq + 1);
    lastCseq++;
    socket.respond(notify, answer);
    expect([notify.get("Content-Type"), notify.body.includes(`entity="${ALICE}"`)]).toEqual([
      "application/pidf+xml",
      true,
    ]);
    const statuses = [...notify.body.matchAll(/group="sip:group(\w)@organization.org" status="(\w+)"/g)];
    latest = statuses.map(([, group, status]) => `${group} ${status}`).join(", ");
    return { ...notify, statuses: latest };
  }
  async function until(statuses: string) {
    while (latest !== statuses) await notified();
  }

  const challenge = await replay("01-REGISTER");
  expect((await replay("02-REGISTER", answering(challenge))).status).toBe(200);
  expect((await replay("03-PUBLISH", withToken(await tokenFor(cluster.http, "alice")))).status).toBe(200);

  const subscribed = await replay("04-SUBSCRIBE");
  expect([subscribed.status, (await notified()).statuses]).toEqual([200, ""]);
  const published = await replay("06-PUBLISH");
  expect(await notified()).toMatchObject({
    // If the last NOTIFY was still outstanding, this one waited, and may be past "affiliating".
    statuses: expect.stringMatching(/^A affiliat(ing|ed), B affiliat(ing|ed)$/),
    body: expect.stringMatching(/<tuple id="sip:mcptt_id_alice@organization.org">.*1797729456189</),
  });
  await until("A affiliated, B affiliated");

  const changed = await replay("07-PUBLISH", matching(published), (text) => text.replace("groupB", "groupC"));
  await until("A affiliated, C affiliated");
  expect((await replay("16-PUBLISH", matching(changed))).status).toBe(200);
  await until("");

  expect((await replay("17-SUBSCRIBE", inDialog(subscribed))).status).toBe(200);
  expect((await notified(481)).get("Subscription-State")).toBe("terminated;reason=timeout");
  expect((await replay("19-REGISTER", answering(challenge))).status).toBe(200);
});
