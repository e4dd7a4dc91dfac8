import {
  type AffiliationCommand,
  affiliationCommandPart,
  affiliationForm,
  aliasForm,
  filterPart,
  ICSI,
  infoPart,
  type Presence,
  type PresenceForm,
  presencePart,
  readPresence,
} from "@mcptt/mcptt";
import { type BodyPart, isSuccess, MAX_EXPIRES } from "@mcptt/sip";
import { RefusedError } from "../errors.ts";
import { type Identity, identitiesFrom, identityFrom } from "../identity.ts";
import { Conversation } from "../sip/conversation.ts";
import { Publication } from "../sip/publication.ts";
import type { UserAgent } from "../sip/user-agent.ts";
import type { WhileKnown } from "./aliases.ts";
import { Watch } from "./watch.ts";

/** Group dynamic data. */
export interface GroupData {
  /** The MCPTT IDs of those who are affiliated. */
  members: string[];
  callOngoing: boolean;
  /** `emergency` or `in-peril`. */
  priority: string | undefined;
  /** Who set `priority`. */
  modifiedBy: string | undefined;
}

/** By client ID, the groups that the client is affiliated to. */
export type UserAffiliations = Record<string, string[]>;

const usersIn = ({ tuples }: Presence): string[] => tuples.map(({ id }) => id);

function groupsByClient({ tuples }: Presence, ...statuses: string[]): UserAffiliations {
  return Object.fromEntries(
    tuples.map(({ id, affiliations }) => [
      id,
      affiliations.flatMap(({ group, status = "affiliated" }) => (group && statuses.includes(status) ? group : [])),
    ]),
  );
}

const commandFrom = ({ affiliate = [], deaffiliate = [] }: Partial<AffiliationCommand>): AffiliationCommand => ({
  affiliate: identitiesFrom(affiliate, "group"),
  deaffiliate: identitiesFrom(deaffiliate, "group"),
});

/** What a dispatcher does about groups, aliases and other users. Each needs a right, and rejects with 403 without it. */
export class Others {
  readonly #agent: UserAgent;
  readonly #participating: string;
  readonly #whileKnown: WhileKnown;

  constructor(agent: UserAgent, { participating }: Identity, whileKnown: WhileKnown) {
    this.#agent = agent;
    this.#participating = participating;
    this.#whileKnown = whileKnown;
  }

  async watchGroup(group: string): Promise<Watch<GroupData>> {
    return this.#watch(identityFrom(group, "group"), affiliationForm, (presence) => ({
      members: usersIn(presence),
      callOngoing: presence.callOngoing ?? false,
      priority: presence.groupStatus,
      modifiedBy: presence.modifiedBy,
    }));
  }

  /** The MCPTT IDs of those who hold the alias. */
  async watchAlias(alias: string): Promise<Watch<string[]>> {
    return this.#watch(identityFrom(alias, "alias"), aliasForm, usersIn);
  }

  async watchUser(user: string): Promise<Watch<UserAffiliations>> {
    return this.#watch(identityFrom(user, "user"), affiliationForm, (presence) =>
      groupsByClient(presence, "affiliated"),
    );
  }

  /** Negotiated mode (TS 24.379 9.2.1.4). Resolves when the user's radio has the request, which it may ignore. */
  async askToAffiliate(user: string, command: Partial<AffiliationCommand>): Promise<void> {
    const parts = [infoPart({ requestUri: identityFrom(user, "user") }), affiliationCommandPart(commandFrom(command))];
    await this.#whileKnown(async () => {
      const conversation = Conversation.begin(this.#agent.options.user, this.#participating);
      const response = await this.#agent.send(conversation, "MESSAGE", {
        headers: { "p-preferred-service": ICSI },
        parts,
      });
      if (!isSuccess(response)) throw new RefusedError("Asking for a change of affiliations", response);
    });
  }

  /** Mandatory mode (9.2.1.2), for each client of the user that has published. `watchUser` shows the outcome. */
  async changeAffiliations(user: string, command: Partial<AffiliationCommand>): Promise<void> {
    const entity = identityFrom(user, "user");
    const { affiliate, deaffiliate } = commandFrom(command);
    const watch = await this.#watch(entity, affiliationForm, (presence) =>
      groupsByClient(presence, "affiliating", "affiliated"),
    );
    const clients = Object.entries(watch.state);
    await watch.stop();
    if (clients.length === 0) throw new Error(`The server lists no client of ${entity}`);
    for (const [id, held] of clients) {
      const groups = new Set([...held.filter((group) => !deaffiliate.includes(group)), ...affiliate]);
      const tuples = [{ id, affiliations: Array.from(groups, (group) => ({ group })) }];
      const parts = [infoPart({ requestUri: entity }), presencePart({ entity, tuples })];
      const response = await new Publication(this.#agent, this.#participating, "presence").publish(parts, MAX_EXPIRES);
      if (!isSuccess(response)) throw new RefusedError(`Changing the affiliations of ${entity}`, response);
    }
  }

  #watch<State>(entity: string, form: PresenceForm, read: (presence: Presence) => State): Promise<Watch<State>> {
    const parts: BodyPart[] = [infoPart({ requestUri: entity }), filterPart({ entity })];
    return this.#whileKnown(() =>
      Watch.start(this.#agent, this.#participating, parts, (notify) => {
        const presence = readPresence(notify, form);
        return presence && read(presence);
      }),
    );
  }
}
