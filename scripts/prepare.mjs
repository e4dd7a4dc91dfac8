// npm runs this before it packs the checkout, or installs it from a git URL.
// pnpm runs it too, after the install that is the build's first step.
if (!process.env.npm_config_user_agent?.startsWith("pnpm/")) {
  await import("./build.mjs");
  await import("./package.mjs");
}
