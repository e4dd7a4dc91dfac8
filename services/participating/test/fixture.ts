import {
  ACCEPT_CONTACT,
  infoPart,
  type McpttInfo,
  mcpttContact,
  offerPart,
  PRIVATE_SESSION_TYPES,
  settingsPart,
} from "@mcptt/mcptt";
import { UserProfile } from "@mcptt/proto/directory";
import { Flow } from "@mcptt/proto/sip";
import { Unavailable } from "@mcptt/runtime";
import { Scenario } from "@mcptt/runtime/testing";
import { type Content, createRequest, createResponse, type SipMessage } from "@mcptt/sip";
import { userAggregate } from "../src/user-aggregate.ts";

export const ANN = "sip:ann@mcptt.test";
export const RADIO = "sip:radio-1@mcptt.test";
export const FIRE = "sip:fire@mcptt.test";
export const SDP = offerPart({
  host: "127.0.0.5",
  audioPort: 4000,
  floorPort: 4002,
  sessionId: 1,
  version: 1,
  floor: {},
});
export const CONTROLLING = { address: `controlling/group/${FIRE}`, flow: undefined };

export const radio = (registration = "r1", aor = RADIO) => ({
  address: "",
  flow: Flow.create({ aor, registration, contact: `sip:${registration}@127.0.0.5` }),
});

type Request = Content & { info?: McpttInfo; registration?: string; uri?: string };

/** Ann's stream. A token is the MCPTT ID that it stands for, or "forged". */
export function givenUser(profile: Partial<UserProfile> = {}, offered: readonly string[] = PRIVATE_SESSION_TYPES) {
  const affiliations: { clientId: string; groups: string[] }[] = [];
  const user = async () =>
    UserProfile.create({ id: ANN, publicId: RADIO, maxClients: 2, maxGroupCalls: 2, ...profile });
  const media = { up: true, port: 10_000, sessions: 0 };
  const scenario = new Scenario(
    userAggregate(
      {
        directory: { user, asOf: () => ({ user }) },
        tokens: { verify: async (token) => (token === "forged" ? { fault: "bad signature" } : { mcpttId: token }) },
        affiliationsOf: async () => affiliations,
        offered,
        router: { domain: "mcptt.test", identityOf: (uri) => scenario.router.identityOf(uri) },
        relays: {
          isUp: () => media.up,
          async reserve(legs, anchor) {
            if (!media.up) throw new Unavailable("no media process");
            const ports = legs.map((leg, index) => [
              leg,
              { host: "127.0.0.9", audio: media.port + 4 * index, floor: media.port + 4 * index + 2 },
            ]);
            media.port += 4 * legs.length;
            return {
              node: "node",
              session: anchor?.session ?? `media-${++media.sessions}`,
              ports: Object.fromEntries(ports),
            };
          },
        },
        isTerminating: (uri) => uri === "sip:terminating@mcptt.test",
      },
      { sessionExpires: 1800 },
    ),
    ANN,
  );
  let count = 0;
  const line = (method: string, to: string) => ({
    method,
    uri: `sip:${to}@mcptt.test`,
    callId: `c${++count}`,
    fromUri: RADIO,
    fromTag: "far",
  });

  function fromClient(method: string, { headers, parts = [], info, registration, uri }: Request) {
    const asserted = { "p-asserted-identity": `<${RADIO}>`, contact: "<sip:radio@127.0.0.5>", ...headers };
    const content = { headers: asserted, parts: info ? [...parts, infoPart(info)] : parts };
    return scenario.whenMessage(
      createRequest({ ...line(method, "participating"), ...(uri && { uri }) }, content),
      radio(registration),
      "127.0.0.5",
    );
  }

  const whenPublishes = (request: Request) =>
    fromClient("PUBLISH", { ...request, headers: { event: "poc-settings", ...request.headers } });
  return {
    scenario,
    media,
    affiliations,
    fromClient,
    whenPublishes,
    whenSignsIn: (clientId = "c1", registration = "r1", answerMode: "automatic" | "manual" | undefined = "automatic") =>
      whenPublishes({
        info: { accessToken: ANN, clientId },
        parts: [settingsPart([{ clientId, answerMode }])],
        registration,
      }),
    whenCalls: ({ info, headers, parts = [SDP], registration }: Request = {}) =>
      fromClient("INVITE", {
        info: { sessionType: "prearranged", requestUri: FIRE, ...info },
        headers: { "accept-contact": ACCEPT_CONTACT, ...headers },
        parts,
        registration,
      }),
    whenInvited({ info, headers, parts = [SDP] }: Request = {}) {
      const body = infoPart({
        sessionType: "prearranged",
        requestUri: ANN,
        callingGroupId: FIRE,
        callingUserId: "sip:bob@mcptt.test",
        ...info,
      });
      const contact = mcpttContact("sip:session@mcptt.test", { isFocus: true });
      const invite = createRequest(line("INVITE", "terminating"), {
        headers: { contact, ...headers },
        parts: [...parts, body],
      });
      return scenario.whenMessage(invite, CONTROLLING);
    },
    /** The far end of `request` responds. */
    whenAnswered(request: SipMessage, status: number, content: Content = {}) {
      const peer = request.uri.includes("127.0.0.5") ? radio() : CONTROLLING;
      const headers = { contact: peer.flow ? "<sip:radio@127.0.0.5>" : "<sip:session@mcptt.test>", ...content.headers };
      const parts = status === 200 && request.method === "INVITE" ? [SDP] : [];
      return scenario.whenMessage(createResponse(request, status, { parts, ...content, headers, toTag: "far" }), peer);
    },
    /** The client sends a request in the dialog that `response` of ours made. */
    whenClientSends(response: SipMessage, method: string, cseq: number, content: Content = {}, aor = RADIO) {
      const { callId, fromTag, toTag } = response;
      const headers = { "p-asserted-identity": `<${aor}>`, ...content.headers };
      const request = createRequest(
        { ...line(method, "session"), callId, fromTag, toTag, cseq },
        { ...content, headers },
      );
      return scenario.whenMessage(request, radio("r1", aor));
    },
  };
}

export async function givenSignedIn(profile: Partial<UserProfile> = {}) {
  const user = givenUser(profile);
  await user.whenSignsIn();
  return user;
}

/** Ann's call has been answered; `ok` is the 200 that she got. */
export async function givenAnsweredCall(content: Content = {}) {
  const user = await givenSignedIn();
  const [invite] = (await user.whenCalls(content)).messages;
  const [ok] = (await user.whenAnswered(invite, 200)).messages;
  return { ...user, invite, ok };
}
