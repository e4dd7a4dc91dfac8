export * from "./message.ts";
export * from "./timers.ts";
