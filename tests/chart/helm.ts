import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { parseAllDocuments } from "yaml";
import { findTool } from "../support/needs.ts";

const at = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const CHART = at("deploy/helm");
export const PRODUCTION = ["--values", at("deploy/helm/values-production.yaml")];
export const HELM = [at(".tools/bin/helm")].find(existsSync) ?? findTool("helm");
export const NO_HELM = "Helm is not installed; .ci/install-helm fetches it";

/** Helm gets no environment of the developer's, and so knows no cluster unless `args` name one. */
export async function helm(args: string[], values: object = {}) {
  const running = promisify(execFile)(HELM, [...args, "--values", "-"], {
    env: { KUBECONFIG: devNull, HOME: join(tmpdir(), "mcptt-helm") },
    maxBuffer: 2 ** 24,
  });
  running.child.stdin.on("error", () => {}).end(JSON.stringify(values));
  return (await running).stdout;
}

/** The objects of the release "crew". Kubernetes reads YAML 1.1, in which a bare `off` is no text. */
export async function render(values: object = {}, flags: string[] = []) {
  const text = await helm(["template", "crew", CHART, "--namespace", "radio", ...flags], values);
  return parseAllDocuments(text, { version: "1.1" }).flatMap((document) => {
    if (document.errors[0]) throw document.errors[0];
    return document.toJS() ?? [];
  });
}

export const named = (objects, kind: string, component: string) =>
  objects.find((object) => object.kind === kind && object.metadata.name === `crew-mcptt-${component}`);

/** The pod that an object runs, if it runs one. */
export const podOf = (object) => (object.kind === "Pod" ? object : object.spec?.template);

export const selects = (selector: Record<string, string>, { metadata }) =>
  Object.entries(selector).every(([label, value]) => metadata.labels[label] === value);

export const secretData = ({ data }): Record<string, string> =>
  Object.fromEntries(Object.entries<string>(data).map(([key, value]) => [key, atob(value)]));
