import { execFile } from "node:child_process";
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { cleanEnv } from "../support/cluster.ts";

export const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));

const OF_THIS_RUN = /^(npm_(package|lifecycle|command|config_local_prefix)|INIT_CWD$|NODE_(PATH|ENV)$|GIT_|OTEL_)/;

/** A user's environment, with nothing that leads back to the checkout. */
export const userEnv: NodeJS.ProcessEnv = {
  ...Object.fromEntries(Object.entries(cleanEnv()).filter(([name]) => !OF_THIS_RUN.test(name))),
  // The registry may need them.
  NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
};

/** Resolves with the standard output, or rejects with all of it. */
export async function run(cwd: string, [file, ...args]: string[], options = {}) {
  try {
    return (await promisify(execFile)(file, args, { cwd, env: userEnv, maxBuffer: 1 << 26, ...options })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}
