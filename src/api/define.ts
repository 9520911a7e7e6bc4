/** Checks the shape of a user's transform. */
import type { Node } from "#syntax";
import { Failure } from "#util";
import type { TransformDefinition } from "./types.ts";

type Rule = [isValid: (value: unknown) => boolean, wanted: string];

const ID = /^[a-z][a-z\d]*(-[a-z\d]+)*$/;

const isText = (value: unknown): value is string => typeof value === "string" && value.trim() !== "";
const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
const isFunction = (value: unknown): boolean => typeof value === "function" && value.constructor === Function;
const isReason = ([id, reason]: [string, unknown]): boolean =>
  ID.test(id) &&
  isObject(reason) &&
  /^(unsafe|manual)$/.test(String(reason.verdict)) &&
  isText(reason.why) &&
  isText(reason.advice);

const RULES: Record<keyof TransformDefinition, Rule> = {
  id: [(id) => isText(id) && ID.test(id) && id !== "all", 'lower-case words joined by hyphens, and not "all"'],
  summary: [(summary) => isText(summary) && !summary.includes("\n"), "one line of text"],
  check: [isFunction, "a function that is not async"],
  query: [(query) => isText(query) && query.includes("@"), "a tree-sitter query with a capture"],
  sites: [isFunction, "a function that is not async"],
  description: [isText, "text"],
  example: [(example) => isObject(example) && isText(example.before) && isText(example.after), "{ before, after }"],
  optIn: [(optIn) => typeof optIn === "boolean", "true or false"],
  trigger: [(trigger) => trigger instanceof RegExp, "a regular expression"],
  reasons: [
    (reasons) => isObject(reasons) && Object.entries(reasons).every(isReason),
    'an object of { verdict: "unsafe" or "manual", why, advice }, by lower-case ids',
  ],
};

function faultIn(definition: Record<string, unknown>): string | undefined {
  const unknown = Object.keys(definition).find((key) => !Object.hasOwn(RULES, key));
  if (unknown) return `unknown key "${unknown}". The keys are ${Object.keys(RULES).join(", ")}`;
  for (const [key, [isValid, wanted]] of Object.entries(RULES)) {
    const isNeeded = definition[key] !== undefined || ["id", "summary", "check"].includes(key);
    if (isNeeded && !isValid(definition[key])) return `"${key}" must be ${wanted}`;
  }
  return !definition.query === !definition.sites ? 'it needs "query" or "sites", and not both' : undefined;
}

/** Gives its argument, or throws an error that says what is wrong with it. */
export function defineTransform<Site extends Node = Node, Reasons extends string = never>(
  definition: TransformDefinition<Site, Reasons>,
): TransformDefinition {
  const given: unknown = definition;
  if (!isObject(given))
    throw new Failure(`a transform must be an object, and this is ${given === null ? "null" : typeof given}`);
  const fault = faultIn(given);
  if (fault) throw new Failure(`${isText(given.id) ? `the transform "${given.id}"` : "a transform"}: ${fault}`);
  return given as unknown as TransformDefinition;
}
