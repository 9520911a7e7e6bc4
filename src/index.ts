/** The package's library. */
export * from "./library/authoring.ts";
export { type MigrateOptions, type MigrateResult, migrate } from "./library/migrate.ts";
