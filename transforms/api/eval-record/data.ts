/** Where the text of an `eval` is read from, and what the repository shows of that text. */
import {
  commandsNamed,
  descendants,
  enclosing,
  literal,
  type Model,
  type Node,
  piecesOf,
  type Simple,
  textOf,
  type Word,
} from "#api";

/** These pass whole lines on as they are, and so does a `sed` that only picks or deletes some. */
const selectsLines = (command: Simple): boolean =>
  /^([ef]?grep|cat|head|tail|sort|tac|uniq|read)$/.test(command.runs) ||
  /^sed (-n )?['"]?(\/[^/]*\/|[\d,$]+)[dp]['"]?( \S+)?$/.test(textOf(command));

/** A here-document or a here-string. */
const inlineInput = ({ operator, target, document }: Simple["redirects"][number]): Word | [] =>
  document ?? (operator === "<<<" ? target : []);

export interface Sample {
  /** With `\0` for each expansion. */
  text: string;
  at: Node | { path: string; start: number; end: number };
}

/** An expansion that quotes for `eval` stands for an escaped quote, which no record has. */
const outline = (word: Word): string =>
  piecesOf(word)
    .map((piece) => (piece.type === "text" ? piece.value : /@Q|\\\\/.test(textOf(piece)) ? "'\\''" : "\0"))
    .join("");

/** The commands that give a source its text: those of `$(…)`, or a `read` and whatever feeds its loop. */
function readersOf(source: Node): { commands: Simple[]; redirects: Simple["redirects"] } {
  const feeders: Node[] = [];
  const redirects = [];
  for (let node: Node | undefined = source; node && node.type !== "function"; node = node.parent) {
    if (node === source || node.type === "substitution") feeders.push(node);
    if (source.type === "substitution") break;
    const own = "redirects" in node ? node.redirects.filter(({ operator }) => operator.startsWith("<")) : [];
    const stages =
      node.parent?.type === "pipeline" ? node.parent.items.filter(({ end }) => end <= (node as Node).start) : [];
    redirects.push(...own);
    feeders.push(...own, ...stages);
    if (own.length + stages.length > 0) break;
  }
  // In `cat "$(dirname "$0")/db"`, the `dirname` gives a name and not the text.
  const givesText = (command: Simple, feeder: Node): boolean => {
    const around = enclosing(command, "substitution");
    return (
      !around ||
      around.start <= feeder.start ||
      (feeder.type === "redirect" &&
        around.start <= feeder.target.start + 1 &&
        (around.style === "<(" || feeder.operator === "<<<"))
    );
  };
  const commands = feeders.flatMap((feeder) =>
    descendants(feeder, "simple").filter((command) => givesText(command, feeder)),
  );
  return { commands, redirects: [...redirects, ...commands.flatMap((command) => command.redirects)] };
}

export class RecordSource {
  private readonly commands: Simple[];
  private readonly redirects: Simple["redirects"];

  constructor(
    private readonly model: Model,
    private readonly source: Node,
  ) {
    ({ commands: this.commands, redirects: this.redirects } = readersOf(source));
  }

  /** As opposed to the output of a program such as `ssh-agent`, which is code. */
  get isFromFile(): boolean {
    const passesText = (command: Simple): boolean =>
      command.words.length === 0 ||
      selectsLines(command) ||
      (/^(echo|printf)$/.test(command.runs) && this.isSearchedByKey);
    // A `read` with nothing to feed it takes what the user types.
    const isFed = this.source.type === "substitution" || this.commands.length + this.redirects.length > 1;
    return isFed && this.commands.every(passesText);
  }

  /** As in `grep "USER='$user'"`. */
  get isSearchedByKey(): boolean {
    return this.commands.some(
      ({ runs, words }) => runs.endsWith("grep") && words.some((word) => /[\w\0]=/.test(outline(word))),
    );
  }

  /** The texts of here-documents, of the repository's own copy of the file, and of what scripts write to it. */
  samples(): Sample[] {
    const operands = this.commands.flatMap(({ runs, words }) => (runs === "read" ? [] : words.slice(1)));
    const inputs = this.redirects.filter(({ operator }) => operator === "<").map(({ target }) => target);
    const words = [...operands, ...inputs];
    const names = words.flatMap((word) => this.fileNames(word));
    // `conf/mysql.conf` is not the `monit/mysql.conf` of the repository.
    const tails = words
      .flatMap((word) => this.model.valueOfWord(word).possibleTexts())
      .map((path) => /[\w.-]*\/?[\w.-]*$/.exec(path)?.[0].replace(/^\.*\//, "") ?? "");
    const isMeant = ({ path }: { path: string }): boolean =>
      !path.includes("/") || tails.some((tail) => `/${path}`.endsWith(`/${tail}`));
    const inline = this.redirects.flatMap(inlineInput);
    return [
      ...inline.flatMap((word) => this.samplesOf(word)),
      ...names
        .flatMap((name) => this.model.filesNamed(name))
        .filter(isMeant)
        .map(({ path, text }) => ({ text, at: { path, start: 0, end: 0 } })),
      ...this.wordsWrittenTo(names).flatMap((word) => this.samplesOf(word)),
    ];
  }

  private samplesOf(word: Word): Sample[] {
    const [only, other] = piecesOf(word);
    const texts = only && only.type !== "text" && !other ? this.model.valueOf(only).possibleTexts() : [outline(word)];
    return texts.map((text) => ({ text, at: word }));
  }

  /** A file whose name is not known goes by how it is written, as `$db` does. */
  private fileNames(word: Word): string[] {
    const paths = this.model.valueOfWord(word).possibleTexts();
    const names = paths
      .map((path) => path.slice(path.lastIndexOf("/") + 1))
      .filter((name) => /^[\w.][\w.-]*$/.test(name));
    return names.length > 0 ? names : literal(word) === undefined ? [textOf(word).replace(/["{}]/g, "")] : [];
  }

  private wordsWrittenTo(names: readonly string[]): Word[] {
    const isOurs = (word: Word): boolean => this.fileNames(word).some((name) => names.includes(name));
    const scripts = new Set([
      ...this.model.closureScripts(this.source),
      ...names
        .filter((name) => !name.includes("$"))
        .flatMap((name) => this.model.filesContaining(name))
        .flatMap(({ script }) => script ?? []),
    ]);
    const writers = [...scripts].flatMap((script) => [
      ...script
        .all("redirect")
        .flatMap(({ descriptor, operator, target, parent }) =>
          /^1?>>?$/.test(descriptor + operator) && isOurs(target) ? (parent as Node) : [],
        ),
      ...commandsNamed(script, "tee").flatMap((tee) =>
        tee.words.slice(1).some(isOurs) ? (tee.parent?.type === "pipeline" ? tee.parent : tee) : [],
      ),
    ]);
    return writers.flatMap((writer) => descendants(writer, "simple")).flatMap(wordsPrintedBy);
  }
}

function wordsPrintedBy({ runs, words, redirects }: Simple): Word[] {
  if (/^(declare|typeset)$/.test(runs)) return words.slice(0, 1);
  if (/^(cat|tee)$/.test(runs)) return redirects.flatMap(inlineInput);
  const operands = /^(echo|printf)$/.test(runs)
    ? words.slice(1).filter((word) => !/^-\w*$/.test(literal(word) ?? ""))
    : [];
  const isOnlyFormat = runs === "printf" && /^%s(\\n)?$/.test(literal(operands[0]) ?? "");
  return runs === "printf" ? (isOnlyFormat ? operands.slice(1) : operands.slice(0, 1)) : operands;
}
