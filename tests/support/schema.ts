import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, type TestContext } from "vitest";
import { needShared, needTool } from "./needs.ts";

/** Checks XML documents against the standard's schemas; skips the test where they or xmllint are absent. */
export function expectValid(context: TestContext, documents: string[]) {
  const [cwd, xmllint] = [needShared(context, "reference/xsd"), needTool(context, "xmllint")];
  expect(documents).not.toEqual([]);
  const folder = mkdtempSync(join(tmpdir(), "mcptt-xml-"));
  try {
    const files = documents.map((document, index) => {
      writeFileSync(join(folder, `${index}.xml`), document);
      return join(folder, `${index}.xml`);
    });
    const args = ["--nonet", "--noout", "--nowarning", "--schema", "all.xsd", ...files];
    const { status, stderr } = spawnSync(xmllint, args, { cwd, env: { XML_CATALOG_FILES: "catalog.xml" } });
    expect(status, stderr.toString().replace(/.* validates\n/g, "")).toBe(0);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
