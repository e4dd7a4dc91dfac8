import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { TestContext } from "vitest";

/** Reference material that sits beside the checkout and is not ours to ship. */
export const sharedPath = (path: string) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

/** The path of `../shared/PATH`; skips the test where it is absent. */
export function needShared(context: TestContext, path: string) {
  context.skip(!existsSync(sharedPath(path)), `../shared/${path} is absent`);
  return sharedPath(path);
}

export function findTool(name: string) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** The path of a program; skips the test where it is not installed. */
export function needTool(context: TestContext, name: string) {
  return findTool(name) ?? context.skip(`${name} is not installed`);
}
