/**
 * The entry of the one bundle. The command line and the library must be one copy of the code, because a plugin's
 * helpers read the trees that the command line has parsed. Loading it starts nothing.
 */
export * as index from "./index.ts";
export * as testing from "./testing.ts";

export const runCommandLine = (): Promise<unknown> => import("./cli/main.ts");
