import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join, matchesGlob, posix, relative } from "node:path";
import { CHECKOUT, run, userEnv } from "./shell.ts";

/** A stage of the Dockerfile, with a folder for its root. */
export interface Stage {
  root: string;
  workdir: string;
  env: Record<string, string>;
  user?: string;
  entrypoint?: string[];
}

const linesOf = (file: string) =>
  readFileSync(join(CHECKOUT, file), "utf8")
    .replaceAll("\\\n", "")
    .split("\n")
    .filter((line) => line && !line.startsWith("#"));

/** Stands in for the base image with the Node release that it has. */
async function fetchNode(image: string, folder: string) {
  const [, major] = /^node:(\d+)-/.exec(image);
  const name = `node-${process.platform}-${process.arch}`;
  mkdirSync(folder, { recursive: true });
  await run(folder, ["npm", "install", "--prefix", ".", `${name}@${major}`]);
  return join(folder, "node_modules", name, "bin");
}

/** Carries out the Dockerfile below `folder`, with no engine, and returns its stages. RUN steps see the host's tools. */
export async function buildImage(folder: string) {
  const ignored = linesOf(".dockerignore");
  const inContext = (path: string) => !ignored.some((pattern) => matchesGlob(relative(CHECKOUT, path), pattern));
  const stages: Record<string, Stage> = {};
  const bases: Record<string, string> = {};
  let stage: Stage;
  const inStage = (path: string) => join(stage.root, posix.resolve(stage.workdir, path));
  const instructions: Record<string, (words: string[], text: string) => unknown> = {
    async FROM([image, , name = "final"]) {
      bases[image] ??= await fetchNode(image, join(folder, image.replace(":", "-")));
      stage = { root: join(folder, name), workdir: "/", env: { PATH: bases[image] } };
      stages[name] = stage;
    },
    WORKDIR([path]) {
      mkdirSync(inStage(path), { recursive: true });
      stage.workdir = path;
    },
    COPY(words) {
      const [source, target] = words.slice(-2);
      const from = words.length > 2 && stages[words[0].replace("--from=", "")];
      mkdirSync(dirname(inStage(target)), { recursive: true });
      const options = { recursive: true, verbatimSymlinks: true, filter: from ? undefined : inContext };
      cpSync(join(from ? from.root : CHECKOUT, source), inStage(target), options);
    },
    RUN(_, text) {
      const env = { ...userEnv, ...stage.env, PATH: stage.env.PATH + delimiter + userEnv.PATH };
      return run(inStage("."), ["sh", "-c", text], { env });
    },
    ENV([pair]) {
      const [name, value] = pair.split("=");
      stage.env[name] = value.replace(/^\//, `${stage.root}/`).replace("$PATH", stage.env.PATH);
    },
    USER: ([user]) => Object.assign(stage, { user }),
    ENTRYPOINT: (_, text) => Object.assign(stage, { entrypoint: JSON.parse(text) }),
  };
  for (const line of linesOf("Dockerfile")) {
    const [name, ...words] = line.split(/\s+/);
    if (!["LABEL", "EXPOSE", "CMD"].includes(name)) await instructions[name](words, line.slice(name.length + 1));
  }
  return stages;
}
