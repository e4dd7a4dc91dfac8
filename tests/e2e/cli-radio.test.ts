import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readAwb, writeAwb } from "@mcptt/client";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { runCli } from "../support/cli.ts";
import { CLI, type Cluster, startCluster } from "../support/cluster.ts";
import { needTool } from "../support/needs.ts";
import { framesOf, GROUP, radiosOn } from "../support/radios.ts";

let cluster: Cluster;
let folder: string;
const radios = radiosOn(() => cluster);
const demoRadio = (name: string) => radios.signIn(0, { user: `sip:${name}@mcptt.test`, password: "demo" });

beforeAll(async () => {
  cluster = await startCluster();
});
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "mcptt-cli-"));
});
afterEach(async () => {
  await radios.signOutAll();
  rmSync(folder, { recursive: true });
});
afterAll(() => cluster?.stop());

const mcptt = (args: string[], env = {}) =>
  runCli(cluster, args, { cwd: folder, env: { MCPTT_PASSWORD: "demo", ...env } });

const as = (name: string) => ["--user", `sip:${name}@mcptt.test`];
const call = (args: string[] = [], env = {}) => mcptt(["call", GROUP, ...as("dispatch"), ...args], env);
const ends = (status: number, pattern: RegExp) => ({ status, output: expect.stringMatching(pattern) });

test("call and listen with --pre-established", async () => {
  writeFileSync(join(folder, "in.awb"), writeAwb(framesOf(9, 10)));
  const listener = mcptt(["listen", GROUP, ...as("engine-1"), "--record", "out.awb", "--pre-established"]);
  await listener.prints("listening");
  expect(await call(["--play", "in.awb", "--pre-established"]).done).toEqual(
    ends(0, /session pre-established.*said 0\.2 s.*logged off/s),
  );
  await listener.prints("call ended");
  await listener.interrupt();
  expect(readAwb(readFileSync(join(folder, "out.awb")))).toEqual(framesOf(9, 10));
});

test("listen records exactly what call plays, and logs off on SIGINT", async () => {
  writeFileSync(join(folder, "in.awb"), writeAwb(framesOf(1, 25)));
  const listener = mcptt(["listen", GROUP, ...as("engine-1"), "--record", "out.awb", "--tcp"]);
  await listener.prints("listening");
  expect(await call(["--play", "in.awb", "--password", "demo"], { MCPTT_PASSWORD: "wrong" }).done).toEqual(
    ends(0, /floor granted.*said 0\.5 s.*hung up.*logged off/s),
  );
  await listener.prints("call ended");
  expect(await listener.interrupt()).toEqual(
    ends(0, /sip:dispatch@mcptt.test is talking.*logged off.*recorded 0\.5 s/s),
  );
  expect(readAwb(readFileSync(join(folder, "out.awb")))).toEqual(framesOf(1, 25));
  expect(readdirSync(folder)).toEqual(["in.awb", "out.awb"]);
});

test("a tone played from WAV is recorded as the same tone", async (context) => {
  const ffmpeg = (...args: string[]) =>
    execFileSync(needTool(context, "ffmpeg"), ["-v", "error", ...args], { cwd: folder });
  ffmpeg("-f", "lavfi", "-i", "sine=frequency=500:duration=1:sample_rate=44100", "-ac", "2", "in.wav");
  const listener = mcptt(["listen", GROUP, ...as("engine-1"), "--record", "out.wav"]);
  await listener.prints("listening");
  expect(await call(["--play", "in.wav"]).done).toEqual(ends(0, /said 1\.0 s/));
  await listener.prints("call ended");
  expect(await listener.interrupt()).toEqual(ends(0, /recorded 1\.0 s/));
  const pcm = ffmpeg("-ss", "0.25", "-t", "0.5", "-i", "out.wav", "-f", "s16le", "-");
  const negative = Array.from({ length: pcm.length / 2 }, (_, index) => pcm.readInt16LE(2 * index) < 0);
  const cycles = negative.filter((sign, index) => sign && !negative[index - 1]).length;
  expect(Math.abs(cycles - 250)).toBeLessThan(5);
});

test("call says the built-in clip, stays for --duration, and hangs up on SIGINT", async () => {
  const engine = await demoRadio("engine-1");
  const caller = call(["--duration", "600", "--record", "reply.awb"]);
  await caller.prints("floor idle");
  await expect.poll(() => engine.heard).toEqual(readAwb(readFileSync(join(CLI, "../../demo/radio-check.awb"))));
  await (await engine.joined()).talk(framesOf(2, 5));
  expect(await caller.interrupt()).toEqual(ends(0, /engine-1@mcptt.test is talking.*hung up.*logged off/s));
  await expect.poll(() => engine.events.at(-1)).toBe("ended released");
  expect(readAwb(readFileSync(join(folder, "reply.awb")))).toEqual(framesOf(2, 5));
});

test("--duration ends a call that is still speaking, and a listener", async () => {
  await demoRadio("engine-1");
  writeFileSync(join(folder, "long.awb"), writeAwb(framesOf(1, 9000)));
  expect(await call(["--play", "long.awb", "--duration", "0.5"]).done).toEqual(ends(0, /hung up.*logged off/s));
  expect(await mcptt(["listen", GROUP, ...as("engine-2"), "--duration", "0.1"]).done).toEqual(ends(0, /logged off/));
});

test("a call that nobody can hear fails with the status, the step and advice, and overwrites no recording", async () => {
  writeFileSync(join(folder, "old.awb"), "precious");
  expect(await call(["--record", "old.awb"]).done).toEqual(
    ends(1, /failed: 480 .*refused by .*Nobody else is affiliated/s),
  );
  expect(readFileSync(join(folder, "old.awb"), "utf8")).toBe("precious");
  expect(readdirSync(folder)).toEqual(["old.awb"]);
});

test.each([
  [["--password", "wrong"], {}, /wrong user name or password/],
  [["--user", "dispatch"], {}, /"dispatch" is not a SIP URI/],
  [["--play", "missing.awb"], {}, /Cannot play missing.awb: ENOENT/],
  [["--record", "out.mp3"], {}, /must end in .awb or .wav/],
  [["--record", "out.wav"], { PATH: "/nonexistent" }, /WAV needs ffmpeg/],
  [["--duration", "soon"], {}, /number of seconds/],
])("call %j fails and names the cause", async (args, env, cause) => {
  expect(await call(args, env).done).toEqual(ends(1, cause));
});

test("listening to an unknown group fails", async () => {
  const { done } = mcptt(["listen", "sip:nobody@mcptt.test", ...as("engine-1")]);
  expect(await done).toEqual(ends(1, /Affiliation to sip:nobody@mcptt.test was refused/));
});

test("demo plays its exchange", async () => {
  expect(await mcptt(["demo"]).done).toEqual(
    ends(0, /ladder-1 +heard dispatch.*dispatch +heard engine-1.*logged off/s),
  );
});

test("listen shows an emergency and an alert with their place, and their ends", async () => {
  const listener = mcptt(["listen", GROUP, ...as("ladder-1")]);
  await listener.prints("listening");
  const place = ["--location", "-33.5,151.25"];
  const engine = (...args: string[]) => mcptt([...args, GROUP, ...as("engine-1")]).done;
  expect(await engine("alert", ...place)).toEqual(ends(0, /alert raised; the server sent its receipt/));
  await listener.prints(`!!! ALERT in ${GROUP} from sip:engine-1@mcptt.test at -33.50000,151.24999`);
  expect(await engine("call", "--emergency", "--duration", "0.1", ...place)).toEqual(ends(0, /in the call/));
  await listener.prints(`!!! EMERGENCY in ${GROUP} from sip:engine-1@mcptt.test at -33.50000,151.24999`);
  expect(await engine("cancel")).toEqual(ends(1, /403 Forbidden, refused by 6.3.3.1.13.4/));
  expect(await mcptt(["cancel", GROUP, ...as("dispatch")]).done).toEqual(ends(0, /not in emergency now/));
  await listener.prints("back to normal, by sip:dispatch@mcptt.test");
  expect(await engine("alert", "--cancel")).toEqual(ends(0, /alert cancelled/));
  await listener.prints("the alert of sip:engine-1@mcptt.test is cancelled");
  expect((await listener.interrupt()).status).toBe(0);
});

test("listen --chat joins the chat groups, and hears an anonymous caller and a broadcast", async () => {
  const chat = "sip:fireground@mcptt.test";
  const listener = mcptt(["listen", "--chat", GROUP, chat, ...as("ladder-1")]);
  await listener.prints("listening");
  const anonymous = mcptt(["call", chat, "--chat", "--anonymous", ...as("engine-2")]);
  await listener.prints("is talking");
  await anonymous.interrupt();
  expect((await call(["--broadcast", "--duration", "0.1"]).done).status).toBe(0);
  await listener.prints("broadcast from sip:dispatch@mcptt.test");
  const { status, output } = await listener.interrupt();
  expect(status).toBe(0);
  expect(output).not.toContain("engine-2");
});

test("a wrong place is refused before anything is sent", async () => {
  expect(await call(["--location", "91,0"]).done).toEqual(ends(1, /^error.*Give degrees of latitude/));
});

test("listen with no group takes private, first-to-answer and alias calls", async () => {
  writeFileSync(join(folder, "in.awb"), writeAwb(framesOf(1, 5)));
  const [one, two, duty] = ["engine-1", "engine-2", "duty-officer"].map((name) => `sip:${name}@mcptt.test`);
  const dial = (...args: string[]) => mcptt(["call", ...args, ...as("dispatch"), "--play", "in.awb"]).done;
  const listener = mcptt(["listen", ...as("engine-2"), "--record", "out.awb"]);
  await listener.prints("listening");
  expect(await dial(two, "--private", "--answer", "manual", "--emergency")).toEqual(
    ends(0, /ringing.*EMERGENCY.*floor granted.*said 0\.1 s/s),
  );
  expect(await dial(two, "--private", "--full-duplex", "--anonymous", "--answer", "forced")).toEqual(
    ends(0, /said 0\.1 s/),
  );
  expect(await dial(one, two)).toEqual(ends(0, /engine-2@mcptt.test: in the call/));
  await listener.prints("first-to-answer call from sip:dispatch");
  expect(await listener.interrupt()).toEqual(
    ends(0, /EMERGENCY in the call with sip:dispatch.*someone: private call from sip:anonymous/s),
  );
  expect(readAwb(readFileSync(join(folder, "out.awb")))).toEqual([1, 1, 1].flatMap((mark) => framesOf(mark, 5)));

  const holder = await demoRadio("engine-1");
  await holder.aliases.activate(duty);
  holder.on("invitation", (invitation) => invitation.accept());
  expect(await dial(duty, "--alias")).toEqual(ends(0, /engine-1@mcptt.test: said/));
  expect(
    await Promise.all([dial(two, "--private"), dial(two, "--ambient", "remote"), dial(GROUP, "--full-duplex")]),
  ).toEqual([ends(1, /404.*is not signed in/s), ends(1, /warning 154/), ends(1, /need --private/)]);
}, 120_000);
