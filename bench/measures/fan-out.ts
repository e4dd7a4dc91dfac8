import type { Socket } from "node:dgram";
import { setTimeout as sleep } from "node:timers/promises";
import type { MediaPorts } from "../load/calls.ts";
import { groupsOf } from "../load/fleet.ts";
import { openLoop, signal, within } from "../load/pace.ts";
import { speechPacket, Talker } from "../load/talker.ts";
import { LOOPBACK, openUdp, portOf } from "../load/udp.ts";
import { type Measure, median, type Run, range } from "../measure.ts";
import { bareUdp } from "../rig/bare.ts";
import { MANY_PORTS, readyRig } from "../rig/rig.ts";

const IN_FLIGHT = 8;
const PACKETS_PER_SECOND = 50;
const SPEECH_BYTES = speechPacket(0).length;

/** Speaks `count` packets as fast as they reach the witness. Returns packets a second. */
async function unpaced(witness: Socket, count: number, speak: () => void): Promise<number> {
  const done = signal();
  let heard = 0;
  witness.on("message", ({ length }) => {
    if (length !== SPEECH_BYTES) return;
    if (++heard === count) done.resolve();
    else if (heard + IN_FLIGHT <= count) speak();
  });
  const began = performance.now();
  for (let sent = 0; sent < IN_FLIGHT; sent++) speak();
  await within("the last packet", done);
  witness.removeAllListeners("message");
  return (1000 * count) / (performance.now() - began);
}

async function sockets(run: Run, count: number): Promise<Socket[]> {
  const opened = await Promise.all(range(count).map(openUdp));
  for (const socket of opened) run.defer(() => socket.close());
  return opened;
}

export const fanOut: Measure = {
  name: "fan-out",
  title: "RTP fan-out",
  method: `One talker, unpaced, through one media process, in turns with a bare Node loop that sends each packet as many
    times. The kernel drops what all listeners but one are sent, so that receiving is not what is measured. Then a second
    call at 50 packets a second, in which every listener's packets are counted.`,
  async run(run) {
    const listeners = run.size(1000, 20);
    const groups = groupsOf([listeners + 1]);
    const rig = await readyRig(run, groups, { env: { ...MANY_PORTS, MCPTT_MEDIA_SPEECH_RATE: "1000000" } });
    const talker = await Talker.open(run);
    const talk = async (audioPortOf: (user: number) => number, speech: () => Promise<void>): Promise<void> => {
      const portsOf = (user: number): MediaPorts =>
        user === 0 ? talker.ports : { audioPort: audioPortOf(user), floorPort: rig.unreadPort };
      for (const group of groups) {
        const call = rig.calls.start(group, { portsOf });
        talker.aim(await call.establish());
        await sleep(run.size(1500, 300));
        await talker.request();
        await speech();
        await call.release();
      }
    };

    const [witness] = (await sockets(run, 1)) as [Socket];
    const relayPort = await bareUdp(run, "relay", listeners, rig.unreadPort, portOf(witness));
    const spreadPort = await bareUdp(run, "spread", listeners, rig.unreadPort, portOf(witness));
    const packet = speechPacket(0);
    const ours: number[] = [];
    const bare: number[] = [];
    const spread: number[] = [];
    await talk(
      (user) => (user === listeners ? portOf(witness) : rig.unreadPort),
      async () => {
        for (const _ of range(5)) {
          ours.push(listeners * (await unpaced(witness, 100, () => talker.speak())));
          bare.push(listeners * (await unpaced(witness, 100, () => witness.send(packet, relayPort, LOOPBACK))));
          spread.push(listeners * (await unpaced(witness, 100, () => witness.send(packet, spreadPort, LOOPBACK))));
        }
      },
    );
    run.report("Media process", median(ours), "packets/s");
    run.report("Bare loop", median(bare), "packets/s");
    run.report("Media against the bare loop", median(ours) / median(bare), "times");
    run.report("Against a bare loop with a socket for each listener", median(ours) / median(spread), "times");

    const ears = await sockets(run, 20);
    const seconds = run.size(4, 1);
    const due = listeners * PACKETS_PER_SECOND * seconds;
    const allHeard = signal();
    let heard = 0;
    for (const ear of ears)
      ear.on("message", ({ length }) => length === SPEECH_BYTES && ++heard === due && allHeard.resolve());
    await talk(
      (user) => portOf(ears[user % ears.length] as Socket),
      async () => {
        await openLoop(PACKETS_PER_SECOND, seconds, () => talker.speak());
        await Promise.race([allHeard, sleep(2000)]);
      },
    );
    run.report(
      `Lost of ${due.toLocaleString("en")} to ${listeners.toLocaleString("en")} listeners`,
      due - heard,
      "packets",
    );
  },
};
