import { once } from "node:events";
import { isDeepStrictEqual } from "node:util";
import { type Workload, within } from "../lane.ts";
import { PATIENCE_MS } from "../watched-call.ts";

async function shows(watch, wanted: (state) => boolean): Promise<boolean> {
  const reached = async (): Promise<boolean> => {
    while (!wanted(watch.state)) await once(watch, "change");
    return true;
  };
  return (await within(PATIENCE_MS, reached())) ?? false;
}

/** A member takes and leaves an alias and a group. A dispatcher subscribes once, and must be told of every change. */
export const aliasesAndWatches: Workload = {
  name: "aliases",
  fleet: (id) => ({
    users: [{ id: id("member") }, { id: id("dispatcher"), allow: ["query-functional-alias-other-user"] }],
    groups: [
      {
        id: id("group"),
        kind: "prearranged",
        members: [id("member"), id("dispatcher")],
        allow: ["getting-affiliation-list"],
      },
    ],
    aliases: [{ id: id("medic"), users: [id("member")], maxActive: 1 }],
  }),
  async prepare(lane) {
    const [group, alias] = [lane.id("group"), lane.id("medic")];
    const [member, dispatcher] = await Promise.all(["member", "dispatcher"].map((name) => lane.signIn(name)));
    const holders = await lane.do("watch the alias", () => dispatcher.others.watchAlias(alias));
    const roster = await lane.do("watch the group", () => dispatcher.others.watchGroup(group));
    const expectListed = async (users: string[]): Promise<void> => {
      const count = users.length;
      lane.expect(`${count} hold the alias`, await shows(holders, (state) => isDeepStrictEqual(state, users)));
      lane.expect(`${count} are affiliated`, await shows(roster, ({ members }) => isDeepStrictEqual(members, users)));
    };
    return async () => {
      await lane.do("activate", () => member.aliases.activate([alias]));
      await lane.do("affiliate", () => member.affiliate(group));
      await expectListed([member.id]);
      await lane.do("deactivate", () => member.aliases.deactivate([alias]));
      await lane.do("deaffiliate", () => member.deaffiliate(group));
      await expectListed([]);
    };
  },
};
