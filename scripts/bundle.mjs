// Joins each compiled program into a few files. Finding and loading some 600 modules is most of a process's start,
// and so most of the time that a crash costs.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

function adapt(path, outdir) {
  // A module finds its package's files (migrations, workers, binaries) from where it stood before bundling.
  const origin = JSON.stringify(relative(outdir, path).replaceAll(sep, "/"));
  const source = readFileSync(path, "utf8").replaceAll("import.meta.url", `new URL(${origin}, import.meta.url).href`);
  if (path.includes("node_modules")) return source;
  return (
    source
      // Only as a namespace does zod shed its unused parts, 50 languages among them.
      .replace('import { z } from "zod"', 'import * as z from "zod"')
      // Node gives a CommonJS library named exports; in a file of its own, esbuild gives it only a default.
      .replace(/\bimport\("[@\w][^"]*"\)/g, "$&.then((library) => ({ ...library.default, ...library }))")
  );
}

function bundle(folder) {
  const outdir = join(root, folder, "bundle");
  rmSync(outdir, { recursive: true, force: true });
  const setup = (bundler) => bundler.onLoad({ filter: /\.m?js$/ }, ({ path }) => ({ contents: adapt(path, outdir) }));
  return build({
    absWorkingDir: root,
    entryPoints: [join(folder, "dist/main.js")],
    outdir,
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
    logLevel: "warning",
  });
}

const services = readdirSync(join(root, "services")).map((name) => join("services", name));
await Promise.all([...services, "packages/cli"].map(bundle));
