import { infoPart } from "@mcptt/mcptt";
import { afterAll, expect, test } from "vitest";
import { edgeRig, inDialog, uriIn } from "../support/edge-rig.ts";
import { rawSip } from "../support/raw-sip.ts";

const SHARED = "127.0.0.7";
const north = await rawSip("", { host: SHARED });
afterAll(() => north.close());
const OURS = "sip:user-0@mcptt.test";
const rig = edgeRig(
  {},
  {
    groups: [{ id: "sip:fire@mcptt.test", kind: "prearranged", members: [OURS] }],
    partners: [
      { domain: "north.test", addresses: [SHARED], nextHop: `sip:${north.local}` },
      { domain: "south.test", addresses: [`${SHARED}/32`], groups: ["sip:lent@mcptt.test"] },
      { domain: "west.test", addresses: ["127.0.0.8"] },
    ],
  },
);

function send(socket, method, identity, info, fields = {}) {
  const { type, content } = infoPart({ requestUri: OURS, ...info });
  const headers = { "Content-Type": type, ...fields };
  return socket.request(method, `sip:${identity}@mcptt.test`, headers, Buffer.from(content).toString());
}

test("a new request goes to the partner's next hop, and its answer comes back as the partner's", async () => {
  north.target = rig.cluster.sip;
  const partner = "sip:controlling@north.test";
  const { callId } = rig.probe.request("INVITE", partner, { partner });
  const invite = await north.take((one) => one.callId === callId);
  expect(invite.line).toBe(`INVITE ${partner} SIP/2.0`);
  north.respond(invite, 200, { "P-Asserted-Identity": `<${partner}>` });
  const answer = await rig.probe.take(callId, 200);
  expect(answer).toMatchObject({ flow: { partner, trusted: true }, sourceHost: "" });
  expect(answer.message.headers).toContainEqual({ name: "p-asserted-identity", value: `<${partner}>` });

  const fields = { ...inDialog(invite), To: invite.get("From"), From: `${invite.get("To")};tag=raw` };
  north.request("BYE", uriIn(invite.get("Contact")), { ...fields, "P-Asserted-Identity": "<sip:radio-0@mcptt.test>" });
  const bye = await rig.probe.take(callId, "BYE");
  expect(bye.flow).toMatchObject({ partner, trusted: true });
  expect(bye.message.headers.map(({ name }) => name)).not.toContain("p-asserted-identity");
});

test.each([
  ["its own user", { callingUserId: "sip:a@north.test" }, "north"],
  ["the user of another partner at that address", { callingUserId: "sip:a@south.test" }, "south"],
  ["our user in its group", { callingUserId: OURS, callingGroupId: "sip:g@south.test" }, "south"],
  [
    "a third system's user in its group",
    { callingUserId: "sip:a@south.test", callingGroupId: "sip:g@north.test" },
    "north",
  ],
  ["a group that it is listed with", { callingUserId: OURS, callingGroupId: "sip:lent@mcptt.test" }, "south"],
])("a partner may speak for %s", async (_, info, name) => {
  const heard = await rig.probe.overhear(`participating/user/${OURS}`);
  const { callId } = send(await rig.socket({ host: SHARED }), "INVITE", "terminating", info);
  const { payload } = await heard.take((one) => one.payload.value.message?.callId === callId);
  expect(payload.value).toMatchObject({ flow: { partner: `sip:controlling@${name}.test` }, sourceHost: "" });
});

const focus = { Contact: `<sip:session@${north.local}>;isfocus` };
test("a partner's temporary group may invite our group, whoever began the call", async () => {
  const heard = await rig.probe.overhear("controlling/group/sip:fire@mcptt.test");
  const info = { requestUri: "sip:fire@mcptt.test", callingUserId: OURS, callingGroupId: "sip:both@south.test" };
  const { callId } = send(await rig.socket({ host: SHARED }), "INVITE", "controlling", info, focus);
  const { payload } = await heard.take((one) => one.payload.value.message?.callId === callId);
  expect(payload.value.flow.partner).toBe("sip:controlling@south.test");
});

const own = { callingUserId: "sip:a@north.test" };
const asOurs = { "P-Asserted-Identity": "<sip:radio-0@mcptt.test>" };
test.each([
  ["reach the clients' identity", "INVITE", "participating", own, asOurs, "Not registered"],
  ["assert our user", "INVITE", "controlling", own, asOurs, "may not assert"],
  ["call as our user", "INVITE", "controlling", { callingUserId: OURS }, {}, "Neither"],
  [
    "listen to our user",
    "INVITE",
    "terminating",
    { ...own, sessionType: "ambient-listening" },
    {},
    "may not make ambient",
  ],
  [
    "make a private call as our user by naming its group",
    "INVITE",
    "terminating",
    { sessionType: "private", callingUserId: OURS, callingGroupId: "sip:g@north.test" },
    {},
    "Neither",
  ],
  [
    "call our group as our user by naming its group",
    "INVITE",
    "controlling",
    { callingUserId: OURS, callingGroupId: "sip:g@north.test" },
    {},
    "Neither",
  ],
  [
    "call our group as another partner's group",
    "INVITE",
    "controlling",
    { ...own, callingGroupId: "sip:g@west.test" },
    focus,
    "group is not",
  ],
  ["do so by its From", "INVITE", "controlling", own, { ...focus, From: "<sip:g@west.test>;tag=raw" }, "group is not"],
  ["call as a partner elsewhere", "INVITE", "terminating", { callingUserId: "sip:a@west.test" }, {}, "Neither"],
  [
    "call in our group's name",
    "INVITE",
    "terminating",
    { ...own, callingGroupId: "sip:fire@mcptt.test" },
    {},
    "group is not",
  ],
  [
    "use our user's rights by naming its group",
    "PUBLISH",
    "terminating",
    { callingUserId: OURS, callingGroupId: "sip:g@north.test" },
    {},
    "Neither",
  ],
])("a partner may not %s", async (_, method, identity, info, fields, cause) => {
  const socket = await rig.socket({ host: SHARED });
  const refusal = await socket.final(send(socket, method, identity, info, fields));
  expect(refusal.status).toBe(403);
  expect(refusal.get("Warning")).toContain(cause);
});

test("a radio at a partner's address is still a radio", async () => {
  const radio = await rig.radio({ host: SHARED });
  expect(radio.flow).toMatchObject({ aor: radio.aor, trusted: false, partner: "" });
});
