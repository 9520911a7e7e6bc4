import { type Transform, UNQUOTED_VARIABLE } from "#fix";
import type { Assignment, Parameter } from "#syntax";
import { withCompanions } from "../shared/companions.ts";
import { commandUsing } from "../shared/destinations.ts";
import { keptStringAt, usesAs } from "../shared/kept-strings.ts";
import { candidateStrings, STRING_TRIGGER } from "../shared/string-text.ts";
import { convertToArray } from "../shared/to-array.ts";
import { convertEvaluated } from "./evaluated.ts";
import { argumentsRun, passAsArguments, passedCommandAt } from "./passed-command.ts";
import { type CommandFix, reasons } from "./reasons.ts";

const convert = withCompanions("command", reasons, (fix: CommandFix, kept) =>
  usesAs(kept, "eval", "nested-code").length > 0 ? convertEvaluated(fix, kept) : convertToArray(fix, kept),
);

export const commandArray: Transform<Assignment | Parameter> = {
  id: "command-array",
  summary: "Keep a command or options in an array, not a string",
  commit: {
    subject: "Keep commands and options in arrays",
    why: "A command in a string works only while no argument has a blank or a pattern in it. An array keeps each argument whole.",
  },
  description: `A string that holds a command or options works only while no argument has a blank in it, and it cannot be \
quoted. It becomes an array. One finding stands for one variable: all its definitions and uses change together, in every \
file, or none does.

An interpolated value is quoted when it is joined to other text, when the script shows that it is one word, or when it \
is the value of an option. One that looks like a list keeps splitting, and the rewrite is then wordy. Characters that \
were data stay data. Where the string went through \`eval\`, the \`eval\` goes and the quotes that it removed become real \
ones, and a leading \`LC_ALL=C\` moves to each use. Where one name holds plain commands and pipelines in turn, each set \
of definitions and uses that reach each other counts as a variable of its own.

A function that runs \`$1\` or \`eval "$1"\` runs \`"$@"\`, if every caller spells out one simple command. The callers lose \
their quotes.`,
  example: {
    before: `opts="-a --delete"\n[[ $1 == -n ]] && opts="$opts --dry-run"\nrsync $opts src/ dest/\n`,
    after: `opts=(-a --delete)\n[[ $1 == -n ]] && opts+=(--dry-run)\nrsync "\${opts[@]}" src/ dest/\n`,
  },
  reasons,
  warnings: [UNQUOTED_VARIABLE],
  trigger: new RegExp(`${STRING_TRIGGER.source}|(^|[;&|({!]|eval|then|do|if)\\s*"?\\$\\{?[1-9]`, "m"),
  sites: (script) => [...candidateStrings(script), ...argumentsRun(script)],
  check({ site, model, fix }) {
    if (site.type === "parameter") {
      const passed = passedCommandAt(model, site);
      if (!passed) return;
      fix.report(`${passed.definition.name} takes a command as one string`, passed.definition);
      fix.covers(commandUsing(site));
      return passAsArguments(fix, passed);
    }
    const kept = keptStringAt(model, site, "command");
    if (!kept) return;
    fix.report(`${site.name} keeps a command or options in a string`);
    for (const use of usesAs(kept, "eval")) fix.covers(commandUsing(use));
    convert(fix, kept);
  },
};
