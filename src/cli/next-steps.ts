/** The commands to type next, with the paths and options of this run. */
import { isWanted } from "../engine/request.ts";
import { commonestAcceptances } from "../report/acceptances.ts";
import { needsAttention, type Outcome } from "../report/outcome.ts";
import { plural } from "../report/style.ts";
import type { SharedOptions } from "./options.ts";
import type { Run } from "./run.ts";

/** A hook may pass thousands of paths, which would bury the findings. */
const MAX_PATHS = 20;

export function asTyped(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function commandLine(
  command: string,
  { paths, options }: Run,
  more: Pick<SharedOptions, "unsafe" | "thorough"> = {},
): string {
  const valued = (
    ["plugin", "transform", "skip", "accept", "bash", "shell", "exclude", "config", "since"] as const
  ).flatMap((name) =>
    [options[name] ?? []].flat().flatMap((value) => [name === "transform" ? "-t" : `--${name}`, value]),
  );
  const safety = (["unsafe", "thorough"] as const).flatMap((name) => {
    const isOn = more[name] ?? options[name];
    return isOn === undefined ? [] : `--${isOn ? "" : "no-"}${name}`;
  });
  const reach = [
    ...(options.editRelated ? ["--edit-related"] : []),
    ...(options.stdinFilename === undefined ? [] : ["--stdin-filename", options.stdinFilename]),
  ];
  const places = paths.map((path) => (/^-./.test(path) ? `./${path}` : path));
  const shown = places.length > MAX_PATHS ? [`<the same ${places.length} paths>`] : places.map(asTyped);
  return [...["shellshift", command, ...safety, ...valued, ...reach].map(asTyped), ...shown].join(" ");
}

export function nextSteps(command: "diff" | "apply" | "patch" | "check", outcome: Outcome, run: Run): string[] {
  const left = outcome.findings.filter(({ applied }) => !applied);
  const unsafe = left.filter(({ verdict, wordy }) => verdict === "unsafe" && (!wordy || run.settings.thorough)).length;
  const wordy = left.filter(
    (finding) => finding.wordy && isWanted(finding, { ...run.settings, thorough: true }),
  ).length;
  const manual = left.filter((finding) => finding.verdict === "manual" && needsAttention(finding)).length;
  const steps: string[] = [];
  if (left.length < outcome.findings.length && (command === "diff" || command === "check"))
    steps.push(`To make them: ${commandLine("apply", run)}`);
  if (unsafe > 0)
    steps.push(`To see the ${plural(unsafe, "unsafe rewrite")} too: ${commandLine("diff", run, { unsafe: true })}`);
  const acceptances = commonestAcceptances(left, run.settings);
  if (acceptances.length > 0) steps.push("To take those with the commonest reasons, add:");
  for (const { accept, count } of acceptances) steps.push(`${String(count).padStart(7)}  --accept ${accept.join(",")}`);
  if (wordy > 0)
    steps.push(`To see the ${plural(wordy, "wordy rewrite")} too: ${commandLine("diff", run, { thorough: true })}`);
  if (manual > 0 && command !== "check")
    steps.push(`For advice on the ${plural(manual, "manual site")}: ${commandLine("check", run)}`);
  return steps;
}
