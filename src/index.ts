/** The package's library. */
export * from "./api/authoring.ts";
export { type MigrateOptions, type MigrateResult, migrate } from "./library/migrate.ts";
