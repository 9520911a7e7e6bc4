export * from "./bisect.ts";
export * from "./closest.ts";
export * from "./collections.ts";
export * from "./failure.ts";
export * from "./memo.ts";
export * from "./signals.ts";
