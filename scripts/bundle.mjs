// Bundles each service and the CLI.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { bundle, root, workspaceFolders } from "./bundler.mjs";

const programs = workspaceFolders.filter((folder) => existsSync(join(root, folder, "src/main.ts")));
for (const folder of programs) rmSync(join(root, folder, "bundle"), { recursive: true, force: true });
await Promise.all(programs.map((folder) => bundle(join(folder, "dist/main.js"), join(folder, "bundle"))));
