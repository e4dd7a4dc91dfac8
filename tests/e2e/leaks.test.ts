import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { ENDINGS, IMPATIENT, play } from "../../bench/load/endings.ts";
import { groupsOf } from "../../bench/load/fleet.ts";
import { heldByCalls } from "../../bench/rig/leftovers.ts";
import { readyRig } from "../../bench/rig/rig.ts";

// The endings that take 32 s, and what is kept for 50 s, are left to `npm run bench -- --only leaks`.
test("however a call ends, it leaves no port, session or message behind", async () => {
  const endings = Object.values(ENDINGS).filter(({ lingers }) => !lingers);
  const groups = groupsOf(endings.map(() => 3));
  const rig = await readyRig({ defer: (task) => onTestFinished(task, 60_000) }, groups, IMPATIENT);
  const held = async () => Object.entries(heldByCalls(await rig.statuses())).filter(([, count]) => count > 0);

  const call = rig.calls.start(groups[0]);
  await call.establish();
  expect(Object.fromEntries(await held())).toMatchObject({ Calls: 1, "Media sessions": 1, "Media legs": 3 });
  await call.release();

  await Promise.all(endings.map((ending, index) => play(rig.calls, groups[index], ending)));
  await expect.poll(held).toEqual([]);
}, 120_000);

test("the benchmark runs, and gives its figures as JSON", async () => {
  const args = ["--import", "tsx", "bench/main.ts", "--json", "--quick", "--only", "floor"];
  const { results } = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  expect(results.map(({ name }) => name)).toEqual(["floor"]);
  expect(results[0].figures.map(({ value }) => value > 0)).toEqual([true, true, true, true]);
}, 120_000);
