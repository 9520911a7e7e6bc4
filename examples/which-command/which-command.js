import { commonReasons, defineTransform, textOf } from "shellshift";

export default defineTransform({
  id: "which-command",
  summary: "Use command -v, not which",
  reasons: {
    "takes-options": {
      verdict: "manual",
      why: "`command -v` has none of `which`'s options.",
      advice: "Use `type -aP`.",
    },
    "shadowed-command": commonReasons["shadowed-command"],
  },
  query: `(command name: (command_name) @name (#eq? @name "which")) @site`,
  check({ site, captures, model, fix }) {
    const operands = site.words.slice(1);
    fix.hazard(
      "takes-options",
      operands.find((word) => textOf(word).startsWith("-")),
    );
    // Unlike `which`, `command -v` finds functions too.
    fix.hazard("shadowed-command", model.shadowOf(site, "which", ...operands.map(textOf)));
    fix.replace(captures.name, "command -v");
  },
});
