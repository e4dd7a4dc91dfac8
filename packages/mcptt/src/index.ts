export * from "./floor/index.ts";
export * from "./speech/index.ts";
