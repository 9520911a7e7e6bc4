/** Each layer may import only those after it. */
const LAYERS = [
  "cli",
  "server",
  "testing",
  "library",
  "workspace",
  "report",
  "engine",
  "api",
  "fix",
  "analysis",
  "syntax",
  "text",
  "util",
];

/** The modules behind `#model`, `#fix`, `#syntax`, `#words` and `#util`. */
const FOR_TRANSFORMS = "^src/(analysis/model|(fix|syntax|util)/index|syntax/words)\\.ts$";

const forbid = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    forbid("no-cycles", {}, { circular: true }),
    forbid("no-unresolved-imports", {}, { couldNotResolve: true }),
    ...LAYERS.slice(1).map((layer, index) =>
      forbid(
        `${layer}-imports-downwards`,
        { path: `^src/${layer}/` },
        { path: `^src/(${LAYERS.slice(0, index + 1).join("|")})/` },
      ),
    ),
    forbid(
      "only-the-catalogue-knows-the-transforms",
      { path: "^src/", pathNot: "^src/library/catalogue" },
      { path: "^transforms/" },
    ),
    forbid(
      "transforms-ask-the-model",
      { path: "^transforms/(?!api/|index)" },
      { path: "^src/", pathNot: FOR_TRANSFORMS },
    ),
    forbid(
      "api-transforms-use-only-the-public-api",
      { path: "^transforms/api/" },
      { pathNot: "^transforms/api/|^src/api/authoring\\.ts$" },
    ),
    forbid(
      "transforms-stand-alone",
      { path: "^transforms/([^/]+/[^/]+)/" },
      { path: "^transforms/", pathNot: ["^transforms/$1/", "^transforms/[^/]+/shared/"] },
    ),
    forbid("only-syntax-parses", { pathNot: "^src/syntax/" }, { path: "node_modules/(web-)?tree-sitter" }),
    forbid(
      "only-the-outer-layers-touch-the-system",
      { pathNot: "^src/(workspace|testing|server|cli)/|^src/syntax/parser/grammar\\.ts$" },
      { dependencyTypes: ["core"], path: "^(node:)?(fs|child_process|os|net|https?)(/|$)" },
    ),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
