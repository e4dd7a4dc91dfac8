// Joins a compiled program into a few files. Finding and loading some 600 modules is most of a process's start,
// and so most of the time that a crash costs.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { withStableShapes } from "./stable-shapes.mjs";

export const root = fileURLToPath(new URL("..", import.meta.url));

function adapt(path, outdir) {
  // A module finds its package's files (migrations, workers, binaries) from where it stood before bundling.
  const origin = JSON.stringify(relative(outdir, path).replaceAll(sep, "/"));
  const source = readFileSync(path, "utf8")
    .replaceAll('createRequire(import.meta.url)("', 'require("')
    .replaceAll("import.meta.url", `new URL(${origin}, import.meta.url).href`);
  if (path.includes("node_modules")) return source;
  return (
    withStableShapes(source)
      // Only as a namespace does zod shed its unused parts, 50 languages among them.
      .replace('import { z } from "zod"', 'import * as z from "zod"')
      // Node gives a CommonJS library named exports; in a file of its own, esbuild gives it only a default.
      .replace(/\bimport\("[@\w][^"]*"\)/g, "$&.then((library) => ({ ...library.default, ...library }))")
  );
}

/** A bundle is a copy of its libraries, so their licences must go with it. */
function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  return [...folders].sort().map((folder) => {
    const read = (file) => readFileSync(join(root, folder, file), "utf8");
    const { name, version, license = "" } = JSON.parse(read("package.json"));
    const texts = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)(\W\w+)*$/i.test(file));
    return [`==== ${name} ${version} ${license}`, ...texts.map(read)].join("\n\n");
  });
}

/** `entry` and `folder` are relative to the checkout. The result is written to `folder` below `tree`. */
export async function bundle(entry, folder, tree = root) {
  const setup = (bundler) =>
    bundler.onLoad({ filter: /\.m?js$/ }, ({ path }) => ({ contents: adapt(path, join(root, folder)) }));
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    outdir: join(tree, folder),
    bundle: true,
    // What is imported on first use stays in a file of its own.
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // CommonJS libraries require Node's own modules.
    banner: {
      js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
    },
    plugins: [{ name: "adapt", setup }],
    metafile: true,
    logLevel: "warning",
  });
  writeFileSync(join(tree, folder, "LICENSES.txt"), licencesOf(Object.keys(metafile.inputs)).join("\n\n"));
}

/** The folders of the workspace's packages and services, relative to the checkout. */
export const workspaceFolders = ["packages", "services"]
  .flatMap((parent) => readdirSync(join(root, parent)).map((name) => join(parent, name)))
  .filter((folder) => existsSync(join(root, folder, "package.json")));
