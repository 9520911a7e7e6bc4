/** `shellshift/testing`. */
export { type FixtureOptions, type FixtureTest, fixtureTests } from "./testing/fixture-tests.ts";
