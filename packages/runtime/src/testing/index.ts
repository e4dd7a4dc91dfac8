export * from "./messages.ts";
export * from "./scenario.ts";
