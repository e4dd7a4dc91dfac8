import { chmodSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { findPostgres, installedPostgres } from "../src/up/postgres-programs.ts";

const root = realpathSync(mkdtempSync(join(tmpdir(), "mcptt-programs-")));
chmodSync(root, 0o755);
afterAll(() => rmSync(root, { recursive: true }));

function folder(name: string, files: Record<string, string> = {}) {
  const path = join(root, name);
  mkdirSync(path, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(path, file), text, { mode: 0o755 });
  return path;
}

const server = (name: string, version: string) =>
  folder(name, { postgres: `#!/bin/sh\necho "postgres (PostgreSQL) ${version}"\n`, initdb: "" });
const [old, debian15, debian17] = ["9.6", "15", "17"].map((major) =>
  server(`debian/${major}/bin`, `${major}.2 (Debian)`),
);
const packaged = server("npm/bin", "18.1");
const empty = folder("empty");

test("servers on PATH come before Debian's, and a link leads to the folder with initdb", () => {
  const own = server("own/bin", "16.1");
  symlinkSync(join(own, "postgres"), join(folder("links"), "postgres"));
  const path = [empty, folder("half", { postgres: "" }), join(root, "links")].join(delimiter);
  expect(installedPostgres(path, join(root, "debian"))).toEqual([own, debian17, debian15, old]);
  expect(installedPostgres("", join(root, "absent"))).toEqual([]);
});

test("a new data dir takes the first installed server that is recent enough, and the one from npm last", () => {
  expect(findPostgres(empty, [old, debian15, debian17], () => packaged)).toBe(debian15);
  expect(findPostgres(empty, [old], () => packaged)).toBe(packaged);
  expect(() => findPostgres(empty, [old], () => undefined)).toThrow("Found no PostgreSQL 15 or later");
});

test("a data dir stays with the major version that made it", () => {
  const find = (major: number) =>
    findPostgres(folder(`data-${major}`, { PG_VERSION: `${major}\n` }), [debian17, debian15], () => packaged);
  expect([find(15), find(18)]).toEqual([debian15, packaged]);
  expect(() => find(16)).toThrow("was made by PostgreSQL 16, which was not found");
});
