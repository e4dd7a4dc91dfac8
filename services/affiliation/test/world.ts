import type { Binding } from "@mcptt/proto/bindings";
import type { Envelope, Signal } from "@mcptt/proto/bus";
import { Alias, Group, UserProfile } from "@mcptt/proto/directory";
import type { Peer } from "@mcptt/proto/sip";
import { Router, required, sipOf } from "@mcptt/runtime";
import { type Outcome, Scenario } from "@mcptt/runtime/testing";
import { createResponse, type SipMessage } from "@mcptt/sip";
import { getAffiliated } from "../src/group/affiliated.ts";
import { groupAggregate } from "../src/group/aggregate.ts";
import type { Sources } from "../src/sender.ts";
import { GROUPS } from "../src/subject.ts";
import { userAggregate } from "../src/user/aggregate.ts";
import { about, nameOf, type Options, perUser, presenceRequest, radioPeer, statusesIn, uri } from "./messages.ts";

const profile = (name: string, fields = {}) =>
  UserProfile.create({ id: uri(name), publicId: uri(`radio-${name}`), maxAffiliations: 3, ...fields });
const binding = (user: string, client: string): Binding => ({
  id: `binding-${client}`,
  clientId: client,
  publicId: uri(`radio-${user}`),
  registration: `registration-${client}`,
});

/** A client's name is its user's and a digit. */
const userOf = (client: string) => client.replace(/\d$/, "");
export const peerOf = (client: string) => radioPeer(userOf(client), `registration-${client}`);

/** Ann's stream and those of the groups, with the bus between them in the test's hands. */
export class World {
  readonly profiles = [
    profile("ann"),
    profile("bob"),
    profile("dispatch", { allow: ["request-to-affiliate-other-users"] }),
  ];
  bindings = ["ann1", "ann2", "bob1", "dispatch1"].map((client) => binding(userOf(client), client));
  readonly documents = new Map(
    ["fire", "ems", "police", "rescue", "closed"].map((name) => {
      const members = name === "closed" ? [] : [{ id: uri("ann") }, { id: uri("bob") }];
      return [uri(name), Group.create({ id: uri(name), members })];
    }),
  );
  readonly aliases = new Map([
    [
      uri("medic"),
      Alias.create({ id: uri("medic"), users: ["ann", "bob", "dispatch"].map(uri), maxActive: 1, allowTakeover: true }),
    ],
    [uri("chief"), Alias.create({ id: uri("chief"), users: [uri("bob")] })],
  ]);
  private readonly sources: Sources = {
    directory: {
      user: async (id: string) => this.profiles.find((one) => one.id === id),
      userByPublicId: async (id: string) => this.profiles.find((one) => one.publicId === id),
      group: async (id: string) => this.documents.get(id),
      alias: async (id: string) => this.aliases.get(id),
      asOf: () => this.sources.directory,
    },
    bindingsOf: async (id: string) => this.bindings.filter(({ clientId }) => userOf(clientId) === nameOf(id)),
    router: new Router({ MCPTT_DOMAIN: "mcptt.test" }),
  };
  readonly ann: ReturnType<World["userStream"]>;
  private readonly groups = new Map<string, ReturnType<World["groupStream"]>>();
  /** Between our own streams, not yet delivered. */
  readonly inFlight: Envelope[] = [];
  /** Every NOTIFY that went to a radio. */
  readonly notifies: SipMessage[] = [];
  /** Every message that went between our streams. */
  readonly traffic: SipMessage[] = [];

  /** With `ALIASES`, the streams are those for functional aliases. */
  constructor(private readonly subject = GROUPS) {
    this.ann = this.userStream("ann");
  }

  userStream(name: string) {
    return new Scenario(userAggregate(this.sources, this.subject), uri(name));
  }

  private groupStream(name: string) {
    return new Scenario(groupAggregate(this.sources, this.subject), uri(name));
  }

  group(name: string) {
    if (!this.groups.has(name)) this.groups.set(name, this.groupStream(name));
    return required(this.groups.get(name));
  }

  /** What the last NOTIFY told the radios. */
  get told() {
    return statusesIn(this.notifies.at(-1));
  }

  /** The clients of Ann that the owner lists. */
  async listed(group: string) {
    const { state, now } = this.group(group);
    const questions = [{ group, user: uri("ann") }];
    return (await getAffiliated({ questions }, async () => state, now)).answers[0]?.users[0]?.clients ?? [];
  }

  /** A request about Ann from a radio. */
  request(client: string, method: string, options: Options = {}) {
    const request = presenceRequest(method, "participating", `radio-${userOf(client)}`, {
      parts: [about("ann")],
      ...options,
    });
    return this.send(request, peerOf(client));
  }

  subscribe(client: string, options: Options = {}) {
    return this.request(client, "SUBSCRIBE", options);
  }

  publish(client: string, groups: string[], { tuple = client, pId = "", headers = {} } = {}) {
    return this.request(client, "PUBLISH", { headers, parts: [about("ann"), perUser("ann", tuple, groups, pId)] });
  }

  async send(message: SipMessage, peer: Peer, group?: string) {
    return this.route(await (group ? this.group(group) : this.ann).whenMessage(message, peer));
  }

  async logOff(client: string) {
    this.bindings = this.bindings.filter(({ clientId }) => clientId !== client);
    const value = { clientId: client, binding: `binding-${client}` };
    return this.route(await this.ann.whenSignal({ $case: "clientUnbound", value }));
  }

  /** To Ann's stream, or to a group's. */
  async signal(signal: NonNullable<Signal["kind"]>, group?: string) {
    return this.route(await (group ? this.group(group) : this.ann).whenSignal(signal));
  }

  async wait(milliseconds: number) {
    for (const group of this.groups.values()) group.now += milliseconds;
    return this.route(await this.ann.whenTimePasses(milliseconds));
  }

  /** Delivers one envelope of those in flight. */
  async deliver(index = 0) {
    const envelope = required(this.inFlight.splice(index, 1)[0]);
    const message = required(sipOf(envelope)?.message);
    const [, kind, id] = envelope.to.split("/");
    const peer = { address: envelope.from.replace("test/", "affiliation/"), flow: undefined };
    await this.route(
      await (kind === this.subject.userKind ? this.ann : this.group(nameOf(id))).whenMessage(message, peer),
    );
  }

  /** Answers a request in flight as the runtime does when it goes stale, without delivering it. */
  async timeOut(index = 0) {
    const envelope = required(this.inFlight.splice(index, 1)[0]);
    const response = createResponse(required(sipOf(envelope)?.message), 503);
    return this.send(response, { address: envelope.to, flow: undefined });
  }

  async settle() {
    while (this.inFlight.length > 0) await this.deliver();
  }

  /** Radios answer each NOTIFY at once. */
  private async route<Result extends Outcome<unknown>>(outcome: Result) {
    const answers: [SipMessage, Peer][] = [];
    for (const envelope of outcome.outgoing) {
      const { message, flow } = sipOf(envelope) ?? {};
      if (envelope.to.startsWith("controlling/")) continue;
      if (message && !flow) {
        this.inFlight.push(envelope);
        this.traffic.push(message);
      } else if (message?.method === "NOTIFY") {
        this.notifies.push(message);
        answers.push([createResponse(message, 200), { address: "", flow }]);
      }
    }
    for (const [response, peer] of answers) await this.send(response, peer);
    return outcome;
  }
}

/** Ann's first radio watches, and is affiliated to `groups`. */
export async function givenAffiliated(...groups: string[]) {
  const world = new World();
  await world.subscribe("ann1");
  if (groups.length > 0) await world.publish("ann1", groups);
  await world.settle();
  return world;
}
