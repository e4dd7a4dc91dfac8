import { ACCEPT_CONTACT, answerPart, infoPart, type McpttInfo, offerPart, readInfo, readMedia } from "@mcptt/mcptt";
import { Group, Member, UserProfile } from "@mcptt/proto/directory";
import { partnerList, Router, Unavailable } from "@mcptt/runtime";
import { Scenario } from "@mcptt/runtime/testing";
import { type Content, createRequest, createResponse, type SipMessage } from "@mcptt/sip";
import { groupAggregate } from "../src/group-call/group-aggregate.ts";

export const FIRE = "sip:fire@mcptt.test";
const CONTROLLING = "sip:controlling@mcptt.test";
const priorities = { namespace: "mcpttp", emergency: 15, "in-peril": 8, normal: 0 };
const partners = ["untrusted", "trusted", "none"].map((mutualAid) => ({ domain: `${mutualAid}.test`, mutualAid }));
const router = new Router({ MCPTT_DOMAIN: "mcptt.test", MCPTT_PARTNERS: partnerList.parse(JSON.stringify(partners)) });
export const MAX_DURATION = 3_600_000;
export const RING_TIME = 60_000;
export const id = (name: string) => `sip:${name}@mcptt.test`;
const nameIn = (uri = "") => uri.replace(/^sip:|@.*/g, "");
const peerOf = (name: string) => ({ address: `participating/user/${id(name)}`, flow: undefined });

export const radioMedia = (floor = {}, audioPort = 4000) => ({
  host: "127.0.0.5",
  audioPort,
  floorPort: 4002,
  sessionId: 1,
  version: 1,
  floor,
});

export interface World {
  group?: Partial<Group> | "missing" | "unreachable";
  members?: Record<string, Partial<Member>>;
  /** Each with one client, named like the user. */
  affiliated?: string[];
  barred?: string;
  /** Each user's permissions. */
  allow?: Record<string, string[]>;
  withoutProfile?: string;
  affiliationIsDown?: boolean;
  /** Other groups on this server, with every member affiliated. */
  others?: Group[];
  pairInEmergency?: string;
}

/** The group's stream, with ann, bob and cat as affiliated members unless `world` says otherwise. */
export function givenGroup(world: World = {}, aggregateOf = groupAggregate) {
  const { members = { ann: {}, bob: {}, cat: {} }, affiliated = Object.keys(members), group } = world;
  const list = Object.entries(members).map(([name, entry]) =>
    Member.create({ id: id(name), priority: 1, mayInitiate: true, mayJoin: true, ...entry }),
  );
  const reserved: string[] = [];
  let ids = 0;
  const scenario = new Scenario(
    aggregateOf(
      {
        directory: {
          async group(asked) {
            if (asked !== FIRE) return world.others?.find((other) => other.id === asked);
            if (group === "unreachable") throw new Unavailable("no directory");
            return group === "missing"
              ? undefined
              : Group.create({ id: FIRE, inviteMembers: true, members: list, ...group });
          },
          user: async (user) =>
            user === world.withoutProfile
              ? undefined
              : UserProfile.create({
                  barredFromGroupCalls: user === id(world.barred ?? ""),
                  allow: world.allow?.[user.slice(4, user.indexOf("@"))],
                }),
        },
        async affiliated({ group: asked, user }) {
          if (world.affiliationIsDown) throw new Unavailable("no affiliation service");
          const other = world.others?.find((one) => one.id === asked);
          const users = other
            ? other.members.map((one) => ({ id: one.id, clients: [nameIn(one.id)] }))
            : affiliated.map((name) => ({ id: id(name), clients: [name] }));
          return { users: users.filter((one) => !user || one.id === user), revision: 7 };
        },
        router,
        inEmergency: async (pair) => pair === world.pairInEmergency,
        priorities,
        media: {
          async reserve(session, legs, node = `node-${ids}`) {
            const portsAt = (count: number) => ({
              host: "127.0.0.9",
              audio: 20000 + count * 4,
              floor: 20002 + count * 4,
            });
            return { node, session, ports: Object.fromEntries(legs.map((leg) => [leg, portsAt(reserved.push(leg))])) };
          },
        },
        newId: () => `leg${++ids}`,
      },
      {
        sessionExpires: 1800,
        ringTime: RING_TIME,
        priorities,
        privateCalls: { maxDurationMs: MAX_DURATION, hangTimeMs: 0, maxTalkTimeMs: 0 },
      },
    ),
    FIRE,
    router,
  );
  /** The last INVITE exchanged with each member, as that member's side would continue it. */
  const dialogs = new Map<string, Pick<SipMessage, "callId" | "fromTag" | "toTag">>();
  const invitations = new Map<string, SipMessage>();
  let cseq = 1;

  const deliver = async (name: string, message: SipMessage) =>
    note(await scenario.whenMessage(message, peerOf(name), "127.0.0.5"));

  function note(outcome: Awaited<ReturnType<typeof scenario.whenMessage>>) {
    for (const sent of outcome.messages) {
      const invited = !sent.status && sent.method === "INVITE" && !sent.toTag && nameIn(readInfo(sent)?.requestUri);
      if (invited) {
        invitations.set(invited, sent);
        dialogs.set(invited, { callId: sent.callId, fromTag: invited, toTag: sent.fromTag });
      } else if (sent.status === 200 && sent.method === "INVITE") {
        dialogs.set(sent.fromTag, { callId: sent.callId, fromTag: sent.fromTag, toTag: sent.toTag });
      }
    }
    return outcome;
  }

  const line = (name: string, method: string) => ({
    method,
    uri: CONTROLLING,
    fromUri: id(name),
    fromTag: name,
  });
  return {
    scenario,
    reserved,
    invitations,
    /** The test may change it, and then call `whenAffiliationsChange`. */
    affiliated,
    whenAffiliationsChange: async (name = "") =>
      note(await scenario.whenSignal({ $case: "affiliationsChanged", value: { user: name && id(name) } })),
    /** A request outside any dialog, such as an alert. */
    whenAsks(name: string, method: string, info: McpttInfo, { headers, parts = [] }: Content = {}, uri = CONTROLLING) {
      const body = infoPart({ requestUri: FIRE, callingUserId: id(name), clientId: name, ...info });
      const content = {
        headers: { contact: `<${id(name)}>`, "accept-contact": ACCEPT_CONTACT, ...headers },
        parts: [body, ...parts],
      };
      return deliver(name, createRequest({ ...line(name, method), uri, callId: `ask-${++cseq}` }, content));
    },
    deliver,
    whenCalledBy(
      name: string,
      {
        info = {},
        floor = {},
        headers = {},
        parts,
        uri = CONTROLLING,
      }: Content & { info?: McpttInfo; floor?: object; uri?: string } = {},
    ) {
      const body = infoPart({
        sessionType: "prearranged",
        requestUri: FIRE,
        callingUserId: id(name),
        clientId: name,
        ...info,
      });
      const content = {
        headers: { contact: `<${id(name)}>`, "accept-contact": ACCEPT_CONTACT, ...headers },
        parts: [...(parts ?? [offerPart(radioMedia(floor))]), body],
      };
      const callId = `call-${++cseq}`;
      dialogs.set(name, { callId, fromTag: name, toTag: "" });
      return deliver(name, createRequest({ ...line(name, "INVITE"), uri, callId }, content));
    },
    whenAnswers(name: string, status = 200, content: Content = {}, invite = invitations.get(name) as SipMessage) {
      const parts = status === 200 ? [answerPart(readMedia(invite, { mayBeSecure: true }), radioMedia())] : [];
      const headers = { contact: `<${id(name)}>`, ...content.headers };
      return deliver(name, createResponse(invite, status, { parts, ...content, headers, toTag: name }));
    },
    whenSends(name: string, method: string, content: Content = {}, from = name) {
      const request = {
        ...line(name, method),
        callId: "",
        ...dialogs.get(name),
        cseq: method === "CANCEL" ? 1 : ++cseq,
      };
      return deliver(from, createRequest(request, content));
    },
  };
}

/** Ann has called, and bob and cat have answered. */
export async function givenCall(world: World = {}) {
  const group = givenGroup(world);
  await group.whenCalledBy("ann");
  for (const name of [...group.invitations.keys()]) await group.whenAnswers(name);
  return group;
}
