/** The command line's grammar. Each command's code is loaded when it runs. */
import { Command, InvalidArgumentError, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import type { BashVersion } from "../analysis/bash-version/features.ts";
import { VERDICTS } from "../engine/plan.ts";
import { printableLines } from "../report/printable.ts";
import { BASH_SETTING_HINT, bashVersionOf } from "../workspace/bash-setting.ts";
import { withCommandFirst } from "./command-word.ts";
import {
  type ApplyOptions,
  type CheckOptions,
  type CommonOptions,
  FORMATS,
  type PatchOptions,
  type SettingsOptions,
  type SharedOptions,
} from "./options.ts";

const EXAMPLES = {
  diff: [
    "shellshift",
    "shellshift diff -t eval-assign,ls-loop lib/",
    "shellshift diff --unsafe --bash 5.2 > all.patch",
  ],
  apply: [
    "shellshift apply -i",
    "shellshift apply --accept unknown-output lib/net.sh:40-90",
    "shellshift apply --commit --verify 'make test' --report ../pr.md",
    "shellshift apply --stdin-filename lib/old.sh < lib/old.sh > new.sh",
  ],
  patch: ["shellshift patch -o ../series && git am ../series/*.patch"],
  check: [
    "shellshift check --statistics",
    "shellshift check --since origin/main --fail-on manual",
    "shellshift check --format sarif > shellshift.sarif",
  ],
  explain: ["shellshift explain command-array", "shellshift explain unknown-output"],
};

const EXIT_STATUS = `
Exit status:
  0  done
  1  check found a rewrite that apply would make, or what --fail-on names
  2  bad usage or config, or a file that could not be read or written`;

const examples = (lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const colourOption = (): Option =>
  new Option("--color <when>", "when to use colour").choices(["auto", "always", "never"]).default("auto");

const pluginOption = (): Option =>
  new Option("--plugin <file>", "load the transforms of this ES module (repeatable)").argParser(collect);

const showAllOption = (): Option =>
  new Option("--show-all", "also list the sites in sh scripts, and each eval that runs a caller's code");

function parseBash(text: string): BashVersion {
  const version = bashVersionOf(text);
  if (!version) throw new InvalidArgumentError(`Give ${BASH_SETTING_HINT}.`);
  return version;
}

function withSettingsOptions(command: Command): Command {
  return command
    .option("-t, --transform <ids>", "run these transforms: comma-separated, repeatable, or all", collect)
    .option("--skip <ids>", "do not run these transforms", collect)
    .option("--unsafe", "also make the rewrites that rest on an assumption")
    .option("--no-unsafe", "do not, whatever the config file says")
    .option("--accept <reasons>", "make an unsafe rewrite if all its reasons are listed", collect)
    .option("--thorough", "also make the rewrites that are right but wordy")
    .option("--no-thorough", "do not, whatever the config file says")
    .option("--bash <version>", "the oldest Bash that the scripts must run on", parseBash)
    .addOption(new Option("--shell <shell>", "the shell of files that do not say").choices(["bash", "sh"]))
    .option("--exclude <glob>", "never edit these files (repeatable)", collect)
    .option("--config <file>", "read this instead of .shellshift.json")
    .addOption(pluginOption());
}

function withSharedOptions(command: Command): Command {
  return withSettingsOptions(command)
    .argument("[paths...]", "files, folders, FILE:LINE or FILE:FROM-TO (default: .), or - for standard input")
    .option("--since <revision>", "only the findings on lines changed since the merge base with this")
    .option("--edit-related", "let a rewrite that starts in the given paths edit other files too")
    .option("--stdin-filename <path>", "the file that standard input stands for")
    .addOption(colourOption())
    .option("-q, --quiet", "print no summary, warnings or progress");
}

function overallHelp(): string {
  const shared = withSharedOptions(new Command().helpOption(false)).helpInformation().split("Options:")[1] ?? "";
  return [
    `\nOptions of diff, apply, patch and check ("shellshift help COMMAND" lists the rest):${shared.trimEnd()}`,
    examples(Object.values(EXAMPLES).flat()),
    EXIT_STATUS,
  ].join("\n");
}

export async function runProgram(args: readonly string[]): Promise<void> {
  const program = createProgram();
  await program.parseAsync(withCommandFirst(program, args), { from: "user" });
}

function createProgram(): Command {
  const program = new Command("shellshift")
    .description("Rewrites fragile Bash idioms without changing what the scripts do.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
    .addHelpText("after", overallHelp);

  withSharedOptions(program.command("diff", { isDefault: true }))
    .description("print a patch and change nothing (the default)")
    .addHelpText("after", examples(EXAMPLES.diff))
    .action(async (paths: string[], options: SharedOptions) => (await import("./diff.ts")).diff(paths, options));

  withSharedOptions(program.command("apply"))
    .description("rewrite the scripts in place")
    .option("--commit", "make one commit for each transform")
    .option("--verify <command>", "keep only the rewrites with which this command passes")
    .option("-i, --interactive", "ask about each rewrite, the unsafe and wordy ones too")
    .option("--report <file>", "write a pull request's description")
    .addOption(showAllOption())
    .addHelpText("after", examples(EXAMPLES.apply))
    .action(async (paths: string[], options: ApplyOptions) => (await import("./apply.ts")).apply(paths, options));

  withSharedOptions(program.command("patch"))
    .description("write a series for git am, one patch for each transform")
    .requiredOption("-o, --output <dir>", "the folder for the patches")
    .addHelpText("after", examples(EXAMPLES.patch))
    .action(async (paths: string[], options: PatchOptions) => (await import("./patch.ts")).patch(paths, options));

  withSharedOptions(program.command("check"))
    .description("list the findings, and exit 1 if apply would rewrite any")
    .addOption(new Option("--format <format>", "how to print them").choices(FORMATS).default("text"))
    .option("--statistics", "print counts by transform and reason instead")
    .addOption(
      new Option("--fail-on <verdict>", "exit 1 for any finding of this verdict or one before it").choices(VERDICTS),
    )
    .option("--baseline <file>", "leave out the findings that this file records")
    .option("--no-baseline", "do not, whatever the config file says")
    .option("--write-baseline <file>", "record the findings, and exit 0")
    .addOption(showAllOption())
    .addHelpText("after", examples(EXAMPLES.check))
    .action(async (paths: string[], options: CheckOptions) => (await import("./check.ts")).check(paths, options));

  program
    .command("list")
    .description("list the transforms")
    .addOption(pluginOption())
    .addOption(colourOption())
    .action(async (options: CommonOptions) => (await import("./describe.ts")).list(options));

  program
    .command("explain <transform-or-reason>")
    .description("show what a transform does, or what a reason means")
    .addOption(pluginOption())
    .addOption(colourOption())
    .addHelpText("after", examples(EXAMPLES.explain))
    .action(async (id: string, options: CommonOptions) => (await import("./describe.ts")).explain(id, options));

  withSettingsOptions(program.command("server"))
    .description("run a language server on standard input and output")
    // Editors add these to the command of any server.
    .addOption(new Option("--stdio").hideHelp())
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(async (options: SettingsOptions) => (await import("./server.ts")).server(options));

  return program;
}
