// Installs, generates, compiles and bundles whatever is out of date. Needs only Node and npm.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

const PNPM = "pnpm@10.34.9";
const root = fileURLToPath(new URL("..", import.meta.url));

// npm hands its flags to scripts, and pnpm would obey them: a git install's --force fetches every platform's binaries.
const NPM_FLAGS = /^npm_config_(force|global|location|dry_run|omit|include|json|save)$/i;
const inherited = Object.entries(process.env).filter(([name]) => !NPM_FLAGS.test(name));
const env = { ...Object.fromEntries(inherited), CI: "true" };

function run(command, ...args) {
  // Standard output belongs to the command that the user asked for.
  const { status, error } = spawnSync(command, args, { cwd: root, env, stdio: ["ignore", 2, 2] });
  if (status === 0) return;
  console.error(`Build failed: ${[command, ...args].join(" ")}${error ? `: ${error.message}` : ""}`);
  process.exit(1);
}

function filesIn(folder) {
  return readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
}

/** Runs `action` unless `inputs` are as they were when it last succeeded. */
function step(title, stampFile, inputs, action) {
  const hash = createHash("sha256");
  for (const file of inputs) hash.update(relative(root, file)).update(readFileSync(file));
  const digest = hash.digest("hex");
  const stamp = join(root, stampFile);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  console.error(title);
  action();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
}

const lockfile = join(root, "pnpm-lock.yaml");
const protos = [lockfile, join(root, "buf.gen.yaml"), ...filesIn("proto/mcptt")];
const sources = ["packages", "services"].flatMap((parent) =>
  readdirSync(join(root, parent))
    .map((name) => join(parent, name, "src"))
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap(filesIn),
);

// `npm install` leaves a tree of its own, which pnpm cannot build on.
if (existsSync(join(root, "node_modules/.package-lock.json"))) rmSync(join(root, "node_modules"), { recursive: true });

step("Installing dependencies", "node_modules/.stamp", [lockfile], () =>
  run("npx", "-y", PNPM, "install", "--frozen-lockfile", "--prod=false", "--reporter=append-only", "--loglevel=warn"),
);
step("Generating protobuf code", "proto/gen/.stamp", protos, () =>
  run(process.execPath, "node_modules/@bufbuild/buf/bin/buf", "generate", "--clean"),
);
step("Compiling", "packages/cli/dist/.stamp", [...protos, ...sources], () =>
  run(process.execPath, "node_modules/typescript/bin/tsc", "-b"),
);
const bundlers = ["bundle", "bundler", "stable-shapes"].map((name) => join(root, `scripts/${name}.mjs`));
step("Bundling", "packages/cli/bundle/.stamp", [...protos, ...sources, ...bundlers], () =>
  run(process.execPath, "scripts/bundle.mjs"),
);
step(
  "Building the console",
  "services/management/dist/.console-stamp",
  [lockfile, ...sources, join(root, "scripts/console.mjs")],
  () => run(process.execPath, "scripts/console.mjs"),
);
