import { once } from "node:events";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { documentTypes, readGroupDocument } from "@mcptt/mcptt";
import { parseSettings } from "@mcptt/runtime";
import { createRequest, createResponse, header, textPart, toHeaders } from "@mcptt/sip";
import { expect, onTestFinished, test, vi } from "vitest";
import { groupDocument } from "../../../tests/support/documents.ts";
import { FollowedDocument } from "../src/outside/followed-document.ts";

const ID = "sip:fire@gms.test";
const documentOf = (user: string, id = ID) => groupDocument(id, { [`sip:${user}@gms.test`]: "" });
const serversOf = (...servers) =>
  parseSettings({}, { MCPTT_GROUP_SERVERS: JSON.stringify(servers) }).MCPTT_GROUP_SERVERS;
const SERVER = { domain: "gms.test", identity: "sip:gms@gms.test", token: "secret" };

async function httpServer(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    answer(response, request.url);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, requests, urls: () => requests.map(({ url }) => url) };
}

/** A document at /root/doc of a server that answers as told, with the test as its notifier. */
async function following(answer, settings = {}) {
  const http = await httpServer(answer);
  const [server] = serversOf({ ...SERVER, xcapRoot: `${http.origin}/root`, ...settings });
  const sent = [];
  const port = { users: new Map(), send: (message) => sent.push(message) };
  const onChange = vi.fn();
  const followed = new FollowedDocument({
    ...{ server, port, onChange, id: ID, identity: "sip:controlling@mcptt.test", path: "doc" },
    ...{ type: documentTypes.group, read: readGroupDocument, log: { warn() {} }, onClosed() {} },
  });
  onTestFinished(() => followed.close());
  let cseq = 0;
  return {
    ...{ ...http, sent, port, onChange },
    outcome: () =>
      followed.get().then(
        ({ members }) => members[0].id,
        ({ status, message }) => `${status} ${message}`,
      ),
    respond: (status, headers = {}) =>
      port.users.get(sent.at(-1).callId).onResponse(createResponse(sent.at(-1), status, { headers, toTag: "gms" }), {}),
    notify({ parts = [], headers = {}, trusted = true, ...changes } = {}) {
      const { callId, fromTag: toTag } = sent.at(-1);
      const line = { method: "NOTIFY", uri: ID, fromUri: ID, fromTag: "gms", callId, toTag, cseq: ++cseq, ...changes };
      const all = { event: "xcap-diff", "subscription-state": "active", ...headers };
      return port.users.get(callId).onRequest(createRequest(line, { headers: all, parts }), { trusted });
    },
  };
}
const serve = (response) => response.end(documentOf("a"));
const redirect = (response, location) => response.writeHead(302, { location }).end();
const pointerTo = (url) => ({
  ...textPart(documentTypes.externalBody, ""),
  headers: toHeaders({ "content-type": `message/external-body; access-type=URL; URL="${url}"` }),
});

test("a redirect within the root is followed, with the token", async () => {
  const rig = await following((response, url) => (url === "/root/doc" ? redirect(response, "moved") : serve(response)));
  rig.notify();
  expect(await rig.outcome()).toBe("sip:a@gms.test");
  expect(rig.requests.at(-1)).toMatchObject({ url: "/root/moved", headers: { authorization: "Bearer secret" } });
});

test.each(["/rootless/doc", "/root/../doc", "/root/%2e%2e/doc", "/root/..%2Fdoc", "/root/..;/doc", "OTHER/root/doc"])(
  "neither a pointer nor a redirect leads to %s",
  async (place) => {
    const other = await httpServer(serve);
    const outside = () => (place.startsWith("/") ? rig.origin + place : place.replace("OTHER", other.origin));
    const rig = await following((response) => redirect(response, outside()));
    rig.notify({ parts: [pointerTo(outside())] });
    expect(await rig.outcome()).toMatch(/^502 .* is not below the XCAP root/);
    expect([rig.urls(), other.urls()]).toEqual([["/root/doc"], []]);
  },
);

test("RFC 4483: the content pointed to may be the document, or a diff that saves the fetch", async () => {
  const diff = '<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff"><document sel="doc" new-etag="7"/></xcap-diff>';
  const rig = await following((response, url) => {
    const [type, body] = url.endsWith("diff") ? [documentTypes.xcapDiff, diff] : [documentTypes.group, documentOf("b")];
    response.writeHead(200, { "content-type": type, etag: '"7"' }).end(body);
  });
  rig.notify({ parts: [pointerTo(`${rig.origin}/root/copy`)] });
  expect(await rig.outcome()).toBe("sip:b@gms.test");
  rig.notify({ parts: [pointerTo(`${rig.origin}/root/diff`)] });
  rig.notify({ parts: [textPart(documentTypes.group, documentOf("c"))] });
  await expect.poll(rig.outcome).toBe("sip:c@gms.test");
  expect(rig.urls()).toEqual(["/root/copy", "/root/diff"]);
});

const bomb = gzipSync(Buffer.alloc(4_194_305, " "));
test.each([
  [/^502 .*over 4194304 bytes/, (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(bomb)],
  [/^502 over 3 redirects/, (response) => redirect(response, "doc")],
  [/^502 .*not well-formed/, (response) => response.end("<group>")],
  [/^502 .*that of sip:other/, (response) => response.end(documentOf("a", "sip:other@gms.test"))],
  [/^403 XCAP/, (response) => response.writeHead(403).end()],
  [/^504 /, (response) => response.write("<")],
])("an XCAP server's fault is named: %s", async (cause, answer) => {
  const rig = await following(answer);
  rig.notify();
  expect(await rig.outcome()).toMatch(cause);
});

test("an outage serves the document for outageSeconds, and the askers are told of its end and its return", async () => {
  const rig = await following(serve, { outageSeconds: 1 });
  rig.notify();
  await rig.outcome();
  rig.notify({ headers: { "subscription-state": "terminated;reason=probation" } });
  expect(await rig.outcome()).toBe("sip:a@gms.test");
  await expect.poll(rig.outcome).toMatch(/^503 .*probation/);
  expect(rig.onChange).toHaveBeenCalledTimes(2);
  await expect.poll(() => rig.port.users.size).toBe(1);
  rig.notify();
  await expect.poll(rig.outcome).toBe("sip:a@gms.test");
  expect(rig.onChange).toHaveBeenCalledTimes(3);
});

test("RFC 6665: 423 is obeyed, a second final response is not, and a NOTIFY that is not the dialog's is refused", async () => {
  const rig = await following(serve);
  rig.respond(423, { "min-expires": 3600 });
  expect(rig.sent.map((one) => header(one, "expires"))).toEqual(["600", "3600"]);
  rig.respond(200);
  rig.respond(408);
  expect(rig.port.users.size).toBe(1);
  expect(rig.notify({ headers: { "subscription-state": "pending" }, cseq: 1 })).toBe(200);
  const wrong = [{ cseq: 1 }, { fromTag: "fork" }, { trusted: false }, { headers: { event: "presence" } }];
  expect(wrong.map(rig.notify)).toEqual([500, 481, 403, 489]);
});

test("wrong settings are named", () => {
  const good = { ...SERVER, xcapRoot: "http://127.0.0.1/root" };
  expect(() => serversOf(good, good)).toThrow("MCPTT_GROUP_SERVERS: a domain is listed twice");
  expect(() => serversOf({ ...good, xcapRoot: "file:///root" })).toThrow("expected an http or https URL");
});
