/** `apply -i`: asks about each rewrite as `git add -p` does. */
import { createInterface } from "node:readline";
import { type Finding, reasonsOf } from "../engine/plan.ts";
import { type Chooser, isWanted } from "../engine/request.ts";
import { labelOf, type Outcome } from "../report/outcome.ts";
import { terminalPatch } from "../report/terminal-patch.ts";
import { findingText } from "../report/text.ts";
import type { Run } from "./run.ts";
import type { Terminal } from "./terminal.ts";

const HELP = {
  y: "make this rewrite",
  n: "leave it",
  a: "make it, and the later ones of this transform that have the same verdict and reasons",
  r: "make it, and the later unsafe ones of any transform that have no other reason",
  d: "leave it, and all the later ones of this transform",
  b: "go back to the question before",
  q: "leave it and all the rest, and write those already chosen",
};

type Letter = keyof typeof HELP;

interface Answer {
  finding: Finding;
  letter: Exclude<Letter, "b">;
}

const GO_BACK = new Error("go back");

/** The reasons decide the verdict, so two rewrites of one kind ask the same of the user. */
const kindOf = (finding: Finding): string => [finding.transform.id, finding.wordy, ...reasonsOf(finding)].join(" ");

/** Whether an earlier answer applies to this rewrite. */
function covers({ finding: asked, letter }: Answer, finding: Finding): boolean {
  if (letter === "a") return kindOf(asked) === kindOf(finding);
  if (letter === "d") return asked.transform === finding.transform;
  if (letter === "r")
    return (
      finding.verdict === "unsafe" &&
      isWanted(finding, { unsafe: false, accept: reasonsOf(asked), thorough: !!asked.wordy })
    );
  return letter === "q" || (asked.id === finding.id && asked.verdict === finding.verdict);
}

async function ask(
  terminal: Terminal,
  lines: AsyncIterator<string, undefined>,
  question: string,
  letters: Letter[],
): Promise<Letter> {
  const paint = terminal.paintResults;
  for (;;) {
    terminal.print(paint.bold(paint.blue(`${question} [${letters.join(",")},?]? `)));
    const { value = "q", done } = await lines.next();
    if (done === true || !process.stdin.isTTY) terminal.print("\n");
    const typed = /^(?:[a-z]|yes|no|all|reason|back|quit)$/.exec(value.trim().toLowerCase())?.[0][0];
    const letter = letters.find((each) => each === typed);
    if (letter) return letter;
    terminal.print(`${letters.map((each) => `${each} - ${HELP[each]}\n`).join("")}Ctrl-C writes nothing.\n`);
  }
}

/** A rewrite can depend on those before it, so going back plans again from the start with the earlier answers. */
export async function planByAsking(run: Run): Promise<Outcome> {
  const { terminal, options } = run;
  const paint = terminal.paintResults;
  const policy = { unsafe: options.unsafe ?? options.accept === undefined, thorough: options.thorough ?? true };
  const offered = new Set((await run.plan(policy)).findings.filter(({ applied }) => applied).map(({ id }) => id));
  // The terminal keeps its own line editing, so Ctrl-C is an ordinary signal.
  const input = createInterface({ input: process.stdin, terminal: false });
  const lines: AsyncIterator<string, undefined> = input[Symbol.asyncIterator]();
  const answers: Answer[] = [];
  const met = new Set<string>();

  const choose: Chooser = async (finding, preview) => {
    const progress = `${met.add(finding.id).size} of ${offered.add(finding.id).size}`;
    let letter: Letter | undefined = answers.find((answer) => covers(answer, finding))?.letter;
    if (!letter) {
      terminal.print(`\n${findingText(finding, paint)}\n${terminalPatch(preview(), paint)}`);
      const isOffered = (each: Letter): boolean =>
        (each !== "r" || finding.verdict === "unsafe") && (each !== "b" || answers.length > 0);
      const letters = (Object.keys(HELP) as Letter[]).filter(isOffered);
      letter = await ask(terminal, lines, `(${progress}) Make this ${labelOf(finding)} rewrite`, letters);
      if (letter === "b") throw GO_BACK;
      answers.push({ finding, letter });
    }
    return "yar".includes(letter);
  };

  const plan = (): Promise<Outcome> =>
    run.plan({ ...policy, choose }).catch((error: unknown) => {
      if (error !== GO_BACK) throw error;
      answers.pop();
      met.clear();
      return plan();
    });
  return plan().finally(() => input.close());
}
