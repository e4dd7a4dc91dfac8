import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Vitest's global set-up: a folder that lasts as long as the run. */
export default function setup() {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-suite-"));
  chmodSync(folder, 0o755);
  process.env.SUITE_SCRATCH = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
