/** A transform's page. `explain` prints it, and `docs/transforms/` holds it as Markdown. */
import type { Reason, Transform } from "#fix";
import type { Meaning } from "../engine/catalogue.ts";
import { ENGINE_REASONS } from "../engine/gates/reasons.ts";
import { type Paint, wrap } from "./style.ts";

const WIDTH = 100;

interface Section {
  title: string;
  reasons: [string, Reason][];
}

const SHARED_REASONS: Section = {
  title: "Reasons that any transform can give",
  reasons: Object.entries(ENGINE_REASONS),
};

function sectionsOf({ reasons }: Transform): Section[] {
  const own = (verdict: string): [string, Reason][] =>
    Object.entries(reasons).filter(([, reason]) => reason.verdict === verdict);
  return [
    { title: "Why a rewrite may be unsafe", reasons: own("unsafe") },
    { title: "Why a site may be manual", reasons: own("manual") },
  ].filter((section) => section.reasons.length > 0);
}

const whenItRuns = ({ id, optIn }: Transform): string =>
  optIn ? `Runs only with \`-t ${id}\` or \`-t all\`.` : "Runs by default.";

export function explanationText(transform: Transform, paint: Paint): string {
  const { id, summary, description, example } = transform;
  const indented = (code: string): string => code.trimEnd().replace(/^(?=.)/gm, "    ");
  const paragraphs = description.trim().split(/\n\s*\n/);
  const blocks = [
    `${paint.bold(id)}: ${summary}. ${whenItRuns(transform)}`,
    ...paragraphs.map((text) => (/^(?:[-*|] |```| {4})/m.test(text) ? text : wrap(text, WIDTH))),
    ...(example
      ? [
          `${paint.bold("Before")}\n${paint.red(indented(example.before))}`,
          `${paint.bold("After")}\n${paint.green(indented(example.after))}`,
        ]
      : []),
    ...[...sectionsOf(transform), SHARED_REASONS].flatMap(({ title, reasons }) => [
      paint.bold(title),
      ...reasons.map(
        ([name, { verdict, why, advice }]) =>
          `  ${paint.cyan(name)} (${verdict})\n${wrap(`${why} ${advice}`, WIDTH, "    ")}`,
      ),
    ]),
  ];
  return `${blocks.join("\n\n")}\n`;
}

/** What a reason means and what to do. Transforms may each mean something a little different by one id. */
export function reasonText(id: string, meanings: readonly Meaning[], paint: Paint): string {
  const blocks = meanings.flatMap(({ reason: { verdict, why, advice }, transforms }) => {
    const givers = transforms.map((transform) => transform.id).join(", ") || "any transform";
    const accept = `To make the rewrites that have no other reason: shellshift apply --accept ${id}`;
    return [
      `${paint.bold(id)} (${verdict}), from ${givers}`,
      ...[why, `What to do: ${advice}`].map((text) => wrap(text, WIDTH, "  ")),
      ...(verdict === "unsafe" ? [`  ${accept}`] : []),
    ];
  });
  return `${blocks.join("\n\n")}\n`;
}

function sectionMarkdown({ title, reasons }: Section): string {
  const row = (...cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [
    `## ${title}\n`,
    row("Reason", "Verdict", "Why", "What to do"),
    row("---", "---", "---", "---"),
    ...reasons.map(([name, { verdict, why, advice }]) => row(`\`${name}\``, verdict, why, advice)),
  ].join("\n");
}

export const sharedReasonsMarkdown = (): string => sectionMarkdown(SHARED_REASONS);

export function explanationMarkdown(transform: Transform): string {
  const { id, summary, description, example } = transform;
  const fenced = (code: string): string => `\`\`\`bash\n${code.trimEnd()}\n\`\`\``;
  const blocks = [
    `# ${id}`,
    `${summary}. ${whenItRuns(transform)}`,
    description.trim(),
    ...(example ? ["## Before", fenced(example.before), "## After", fenced(example.after)] : []),
    ...sectionsOf(transform).map(sectionMarkdown),
    "See also the [reasons that any transform can give](README.md#reasons-that-any-transform-can-give).",
  ];
  return `${blocks.join("\n\n")}\n`;
}
