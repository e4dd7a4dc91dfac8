// Builds the files of the console, which management serves.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

await build({
  absWorkingDir: fileURLToPath(new URL("../services/management/src/console/browser", import.meta.url)),
  entryPoints: ["console.tsx", "console.css", "index.html", "icon.svg"],
  outdir: "../../../public",
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome120", "firefox124", "safari17.4"],
  loader: { ".html": "copy", ".svg": "copy" },
  assetNames: "[name]",
  banner: { js: "/*! Includes Preact, Copyright (c) 2015-present Jason Miller, under the MIT licence. */" },
  logLevel: "warning",
});
