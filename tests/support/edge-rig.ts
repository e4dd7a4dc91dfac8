import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { type ClusterOptions, startCluster } from "./cluster.ts";
import { probeStream } from "./probe-stream.ts";
import { type Raw, rawSip } from "./raw-sip.ts";

export const TRUSTED = "127.0.0.9";
export const uriIn = (value: string) => /<(.*?)>/.exec(value)[1];

/** The headers that keep a request in the dialog of a response. */
export const inDialog = (response: Raw) => ({ To: response.get("To"), "Call-ID": response.callId });

/** The headers of a CANCEL, or of the ACK of a refusal. */
export const sameHop = (invite: Raw, method: string) => ({
  Via: invite.get("Via"),
  "Call-ID": invite.callId,
  CSeq: invite.get("CSeq").replace("INVITE", method),
});

/** A cluster for one test file, with raw sockets on one side of its edges and a probe stream on the other. */
export function edgeRig(options: ClusterOptions = {}, fleet = {}) {
  const users = Array.from({ length: 40 }, (_, n) => ({
    id: `sip:user-${n}@mcptt.test`,
    publicId: `sip:radio-${n}@mcptt.test`,
    password: "secret",
  }));
  const sockets = [];
  let taken = 0;
  const rig = {
    cluster: undefined as Awaited<ReturnType<typeof startCluster>>,
    probe: undefined as Awaited<ReturnType<typeof probeStream>>,
    /** A Contact that an edge has sealed for the probe. */
    probeUri: "",
    /** The address of one replica alone. */
    edge: (replica: number) =>
      rig.cluster.processes().find((one) => one.service === "sip-edge" && one.replica === replica).sip,

    /** A socket, by default for a user that no other test has used. */
    async socket({ target = rig.cluster.sip, user = `radio-${taken++}`, ...rest } = {}) {
      sockets.push(await rawSip(target, { user, ...rest }));
      return Object.assign(sockets.at(-1) as Awaited<ReturnType<typeof rawSip>>, { user });
    },

    /** The flow that a stream learns from this socket's requests. */
    async flowOf(socket) {
      const request = socket.request("PUBLISH", rig.probeUri);
      const arrived = await rig.probe.take(request.callId, "PUBLISH");
      rig.probe.respond(arrived, 200);
      await socket.final(request);
      return arrived.flow;
    },

    async radio(where = {}, fields = {}) {
      const socket = await rig.socket(where);
      expect((await socket.register(fields)).status).toBe(200);
      return Object.assign(socket, { flow: await rig.flowOf(socket) });
    },
  };

  beforeAll(async () => {
    rig.cluster = await startCluster({
      fleet: { domain: "mcptt.test", users, ...fleet },
      trust: [`${TRUSTED}/32`],
      ...options,
    });
    rig.probe = await probeStream(rig.cluster.natsUrl);
    const peer = await rig.socket({ host: TRUSTED });
    rig.probe.request("NOTIFY", `sip:${peer.local}`);
    const notify = await peer.take(({ method }) => method === "NOTIFY");
    peer.respond(notify, 200);
    rig.probeUri = uriIn(notify.get("Contact"));
  });
  afterEach(async () => {
    rig.probe.acknowledging = true;
    await Promise.all(sockets.splice(0).map((socket) => socket.close()));
  });
  afterAll(async () => {
    await rig.probe?.close();
    await rig.cluster?.stop();
  });
  return rig;
}
