import type { Invitation, PrivateCall, Radio } from "@mcptt/client";
import { until } from "../../support/processes.ts";
import { type Lane, type Workload, within } from "../lane.ts";
import { PATIENCE_MS, WatchedCall } from "../watched-call.ts";

const USERS = ["ann", "bob", "cat"];
const ALLOW = [
  "private-call",
  "private-call-participation",
  "request-first-to-answer-call",
  "request-remote-initiated-ambient-listening",
];

const allEnd = async (calls: PrivateCall[]) =>
  (await within(PATIENCE_MS, Promise.all(calls.map(({ ended }) => ended)))) !== undefined;

async function privateCall(lane: Lane, caller: Radio, called: Radio): Promise<void> {
  const call = new WatchedCall(lane, called.id);
  await call.setUp(caller, [called], () => caller.private.call(called.id));
  await call.everyoneJoins();
  await call.talk(caller, 5);
  await call.talk(called, 5);
  await call.hangUp();
}

/** Both answer at once. `answered` gets each radio whose invitation has been accepted or withdrawn. */
async function firstToAnswer(lane: Lane, caller: Radio, called: Radio[], answered: Set<Radio>): Promise<void> {
  answered.clear();
  const call = await lane.do("call", () => caller.private.firstToAnswer(called.map(({ id }) => id)));
  // An invitation that a fault has held up would interrupt the next call. One that has gone stale never comes.
  await until("the loser has been invited", () => answered.size === called.length, PATIENCE_MS).catch(() => {});
  const inCall = () => called.flatMap(({ id, calls }) => calls.map(() => id)).join();
  const settled = until("only the winner is in the call", () => inCall() === call.peer, PATIENCE_MS);
  lane.expect(
    "exactly one wins, and the caller knows who",
    await settled.then(
      () => true,
      () => false,
    ),
  );
  const theirs = called.flatMap(({ calls }) => calls as PrivateCall[]);
  await lane.do("hang up", () => call.hangUp());
  lane.expect("the winner is released", await lane.do("be released", () => allEnd(theirs)));
}

async function ambientListening(lane: Lane, listener: Radio, heard: Radio, microphones: PrivateCall[]): Promise<void> {
  const call = await lane.do("call", () => listener.private.listenTo(heard.id));
  const hasFloor = () => microphones.at(-1)?.floorState === "has-permission";
  await lane.do("join", () => until("the heard radio has the floor", hasFloor, PATIENCE_MS), { media: true });
  await lane.do("hang up", () => call.hangUp());
  lane.expect("the listening stops", await lane.do("be released", () => allEnd(microphones.splice(0))));
}

/** The users take turns to make a private call, a first-to-answer call and an ambient listening call. */
export const privateCalls: Workload = {
  name: "private-calls",
  fleet: (id) => ({ users: USERS.map((name) => ({ id: id(name), allow: ALLOW })) }),
  async prepare(lane) {
    const radios = await Promise.all(USERS.map((name) => lane.signIn(name)));
    const microphones: PrivateCall[] = [];
    const answered = new Set<Radio>();
    for (const radio of radios) {
      // A loser's invitation may be cancelled while it is being accepted.
      radio.on("invitation", async (invitation: Invitation) => {
        await invitation.accept().catch(() => {});
        answered.add(radio);
      });
      radio.on("microphone", (call) => microphones.push(call));
    }
    return async () => {
      radios.push(...radios.splice(0, 1));
      const [caller, ...called] = radios;
      await privateCall(lane, caller, called[0]);
      await firstToAnswer(lane, caller, called, answered);
      await ambientListening(lane, caller, called[1], microphones);
    };
  },
};
