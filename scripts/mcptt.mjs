// The CLI from a checkout. It runs in this process, so that signals reach it.
await import("./build.mjs");
// npm runs scripts in the checkout; the user's relative paths start where they typed the command.
process.chdir(process.env.INIT_CWD ?? ".");
await import("../packages/cli/bundle/main.js");
