/** All that is known of builtins and common programs. Whatever an entry leaves out is unknown. */
import { BUILTINS, invocationOf, nameRunBy, type Node, type Simple, type Word } from "#syntax";
import { leadingText, literal, templateOf } from "#words";
import { type Arguments, mayTakeNextWord, readArguments } from "./arguments.ts";
import { awk, cat, cut, firstOrLast, grep, jq, paste, sed, selects, tr, uniq, wc, xargs } from "./filter-rules.ts";
import { COLUMNS, type OutputRule, WORDS } from "./output-shape.ts";
import {
  compgen,
  date,
  describesUsers,
  find,
  formatsRecord,
  git,
  listsWith,
  ls,
  namesColumns,
  pgrep,
  seq,
  silentUnless,
} from "./program-rules.ts";

interface CommandFacts {
  /** The letters of the options that must have a value. One on which GNU and BSD differ is left out. */
  valued?: string;
  /** The letters whose value, if any, is the rest of their word, as in `sed -i.save`. */
  attached?: RegExp;
  /** Whether it reads standard input. */
  readsInput?: (given: Arguments) => boolean;
  /** The layout of its output: one item a line, words on one line, or columns. */
  output?: OutputRule;
  /**
   * What kind of text it prints, where that is known. `numbers` may have blanks between or before them, and `operands`
   * is text made from the paths that it is given.
   */
  prints?: (given: Arguments) => "number" | "numbers" | "word" | "path" | "operands" | false;
  /** Its output may hold the paths that it is given. */
  echoesPaths?: true;
  /** Its operands are names of files, and never a list or a message. */
  takesFiles?: true;
  removesFiles?: true;
  /** Whether it succeeds whatever its input holds. */
  neverFails?: (given: Arguments) => boolean;
  /** What it changes in the shell that runs it, other than variables. */
  changes?: "directory" | "shell";
  /** It writes the variables that its arguments name. */
  fills?: true;
  /** It acts on the enclosing function, as `local` and `return` do, so moving it to another changes its meaning. */
  usesFrame?: true;
  /**
   * How it runs its arguments: not at all (`nothing`), as a `command` (`sudo rm x`), one as `code` (`sh -c 'rm x'`),
   * or all joined into one string of code (`joined code`: `eval rm x`).
   */
  runsArguments?: "nothing" | "command" | "code" | "joined code";
}

const never = (): boolean => false;
const always = (): boolean => true;
const silent = silentUnless(never);
const unlessVerbose = silentUnless(({ only }) => !only("adfhmnprsuHLPRT --force --parents --recursive --symbolic"));
const unlessDescriptor = ({ flags }: Arguments): boolean => !flags.has("u") || flags.get("u")?.value === "0";
const hasArguments = (pattern: RegExp, { args }: Arguments): boolean => pattern.test(args.map(literal).join(" "));

const isDash = (word: Word): boolean => literal(word) === "-";
const ifGivenDash = ({ args }: Arguments): boolean => args.some((word) => /^(-\w+|--.*=)?-$/.test(literal(word) ?? ""));

/**
 * A filter reads standard input if given no file. `programOptions` replace a first operand, as in `grep -e x`.
 * `disputed` options take a value on some systems only, so with one of them the files cannot be told.
 */
const unlessFiles =
  (programOptions?: string, disputed = "") =>
  ({ args, flags, operands, any }: Arguments): boolean => {
    const files = operands
      .filter((word) => !mayTakeNextWord(args[args.indexOf(word) - 1]))
      .slice(programOptions === undefined || any(programOptions) ? 0 : 1);
    // For awk, `name=value` is a setting.
    const named = files.filter((word) => programOptions !== "f" || !/^\w+=/.test(leadingText(word)));
    return named.length === 0 || any(disputed) || operands.some(isDash) || flags.get("f")?.value === "-";
  };

/** `getline` can read standard input, and what `system` starts inherits it. */
const awkReads = (given: Arguments): boolean =>
  unlessFiles("f")(given) || given.args.some((word) => /getline|system/.test(templateOf(word)));

/** Arithmetic, with none of the operators that give back a string. */
const EXPR_SUM = /^(?!.*([:|&]|match|substr)).* [-+*/] /;

/** `%d` fails on what is not a number. */
const printsOnlyText = ({ operands }: Arguments): boolean => !/\0|%[^sbq%]/.test(templateOf(operands[0]));

/** A filter with no file to miss, no computed argument, and no option or command that sets a status. */
const onInputAlone =
  (mostOperands: number, failing?: RegExp) =>
  ({ args, operands }: Arguments): boolean =>
    operands.length <= mostOperands && args.map(literal).every((text) => text !== undefined && !failing?.test(text));

const DATE_WITHOUT_BLANK = /^(-u )?\+([\w:.-]|%[YymdHMSsFTNj])+$/;

const QUIET = { readsInput: never, output: silent };
const ON_FILES = { readsInput: never, output: unlessVerbose, takesFiles: true } as const;
const ASKS_FIRST = { ...ON_FILES, readsInput: ({ any }: Arguments) => any("iI --interactive") };
const ON_PATHS = { readsInput: never, takesFiles: true, echoesPaths: true } as const;
const DECLARES = {
  readsInput: never,
  output: silentUnless(({ any }) => any("pfF")),
  neverFails: ({ any }: Arguments) => !any("pfF"),
  usesFrame: true,
} as const;

/** A key lists the commands that have the same facts. */
const TABLE: Record<string, CommandFacts> = {
  // Builtins
  ": true break continue": { ...QUIET, neverFails: always },
  "false shift let": QUIET,
  "export readonly": { readsInput: never, output: silentUnless(({ any }) => any("p")) },
  "[ test": { ...QUIET, runsArguments: "nothing" },
  unset: { ...QUIET, neverFails: always, usesFrame: true, runsArguments: "nothing" },
  local: { ...DECLARES, runsArguments: "nothing" },
  declare: { ...DECLARES, runsArguments: "nothing" },
  typeset: DECLARES,
  return: { ...QUIET, neverFails: ({ args }) => literal(args[0]) === "0", usesFrame: true, runsArguments: "nothing" },
  exit: { ...QUIET, changes: "shell", runsArguments: "nothing" },
  echo: { readsInput: never, neverFails: always, runsArguments: "nothing" },
  printf: { valued: "v", readsInput: never, neverFails: printsOnlyText, fills: true, runsArguments: "nothing" },
  read: { valued: "adinNptu", readsInput: unlessDescriptor, output: silent, fills: true, runsArguments: "nothing" },
  "mapfile readarray": { valued: "dnOsuCc", readsInput: unlessDescriptor, output: silent, fills: true },
  getopts: { output: silent, changes: "shell", fills: true, usesFrame: true },
  cd: {
    readsInput: never,
    output: silentUnless(({ operands }) => literal(operands[0]) === "-"),
    takesFiles: true,
    changes: "directory",
  },
  pushd: { readsInput: never, takesFiles: true, changes: "directory" },
  popd: { readsInput: never, changes: "directory" },
  pwd: { readsInput: never, prints: () => "path" },
  set: {
    readsInput: never,
    output: silentUnless(({ args }) => /^([-+][a-z]*o)?$/.test(templateOf(args.at(-1))) || args.length === 0),
    changes: "shell",
  },
  shopt: {
    readsInput: never,
    output: silentUnless(({ any, operands }) => !any("q") && (!any("su") || operands.length === 0)),
    changes: "shell",
  },
  wait: { ...QUIET, valued: "p", changes: "shell", fills: true },
  "umask ulimit unalias enable disown hash": { changes: "shell" },
  "source .": { takesFiles: true, changes: "shell", usesFrame: true },
  "eval trap": { changes: "shell", usesFrame: true, runsArguments: "joined code" },
  alias: { changes: "shell", runsArguments: "joined code" },
  exec: { valued: "a", changes: "shell", runsArguments: "command" },
  caller: { usesFrame: true },
  type: { readsInput: never, runsArguments: "nothing" },
  compgen: { valued: "oAGWFCXPS", output: compgen },

  // Programs that run others
  "command nohup chroot setsid fakeroot": { runsArguments: "command" },
  sudo: { valued: "CDgpRrtTUu", attached: /h/, runsArguments: "command" },
  doas: { valued: "Cu", runsArguments: "command" },
  env: { valued: "CPSu", runsArguments: "command" },
  nice: { valued: "n", runsArguments: "command" },
  ionice: { valued: "cn", runsArguments: "command" },
  timeout: { valued: "ks", runsArguments: "command" },
  stdbuf: { valued: "eio", runsArguments: "command" },
  xargs: { valued: "adEIJLnPRsS", attached: /[eil]/, readsInput: always, output: xargs, runsArguments: "command" },
  "sh bash dash ksh zsh": { runsArguments: "code" },
  "rsh sg parallel screen tmux": { runsArguments: "joined code" },
  su: { valued: "cgGw", runsArguments: "joined code" },
  watch: { valued: "nq", attached: /d/, runsArguments: "joined code" },
  ssh: { valued: "bBcDeEFiIJlLmoOpQRSwW", readsInput: ({ any }) => !any("n"), runsArguments: "joined code" },

  // Text filters
  "grep egrep fgrep": { valued: "ABdDefm", readsInput: unlessFiles("ef", "C"), output: grep, runsArguments: "nothing" },
  sed: {
    valued: "ef",
    attached: /[iI]/,
    readsInput: unlessFiles("ef", "l"),
    output: sed,
    neverFails: onInputAlone(1, /[qQ] *\d|^-\w*[ef]/),
  },
  "awk gawk": {
    valued: "eEfFilv",
    attached: /[dDLop]/,
    readsInput: awkReads,
    output: awk,
    neverFails: onInputAlone(1, /exit|[/%] *[$(a-z]|^-f/),
  },
  cut: {
    valued: "dfcb",
    readsInput: unlessFiles(),
    output: cut,
    neverFails: onInputAlone(0),
    runsArguments: "nothing",
  },
  cat: { readsInput: unlessFiles(), output: cat, takesFiles: true },
  sort: {
    valued: "koStT",
    readsInput: unlessFiles(),
    output: selects("ubdfghinrsVRMkt --unique --reverse --numeric-sort --version-sort"),
    neverFails: onInputAlone(0, /^-\w*[cCo]|^--check/),
  },
  uniq: { valued: "fsw", readsInput: unlessFiles(), output: uniq, neverFails: onInputAlone(0) },
  "head tail": {
    valued: "bcns",
    readsInput: unlessFiles(),
    output: firstOrLast,
    neverFails: onInputAlone(0),
    runsArguments: "nothing",
  },
  wc: {
    readsInput: unlessFiles(),
    output: wc,
    // BSD's puts blanks before the count.
    prints: (given) => hasArguments(/^-[lcw]$/, given) && "numbers",
    runsArguments: "nothing",
  },
  "md5sum sha1sum sha256sum": { readsInput: unlessFiles(), output: () => COLUMNS },
  cksum: { valued: "alo", readsInput: unlessFiles(), output: () => COLUMNS },
  tr: { readsInput: always, output: tr, neverFails: onInputAlone(2) },
  "tee ffmpeg": { readsInput: always },
  tac: { valued: "s", output: selects("") },
  rev: { output: selects("") },
  shuf: { valued: "ino", output: selects("n") },
  paste: { valued: "d", output: paste },
  jq: { valued: "L", output: jq },

  // Files
  mkdir: { ...ON_FILES, valued: "m" },
  "chmod chown": ON_FILES,
  rmdir: { ...ON_FILES, removesFiles: true },
  "cp ln": { ...ASKS_FIRST, valued: "t" },
  // `mv -t` is left out, since the last operand of `mv` is taken to be where the files go.
  "rm mv": { ...ASKS_FIRST, removesFiles: true },
  "unlink rename": { removesFiles: true },
  shred: { valued: "ns", removesFiles: true },
  touch: { ...QUIET, valued: "drt", takesFiles: true },
  ls: { ...ON_PATHS, output: ls },
  basename: { ...ON_PATHS, valued: "s", output: listsWith("as"), prints: () => "operands" },
  dirname: { ...ON_PATHS, output: listsWith(""), prints: () => "operands" },
  realpath: { ...ON_PATHS, output: listsWith("emsLP"), prints: () => "operands" },
  readlink: { ...ON_PATHS, output: listsWith("efm") },
  "gzip gunzip bzip2 bunzip2": { valued: "S", readsInput: unlessFiles(), removesFiles: true },
  "xz unxz": { valued: "CFMST", readsInput: unlessFiles(), removesFiles: true },
  zcat: { valued: "S", readsInput: unlessFiles() },
  find: { output: find, echoesPaths: true },
  stat: { valued: "c", readsInput: never, output: formatsRecord, takesFiles: true },
  mktemp: { valued: "p", readsInput: never, prints: () => "path" },
  du: { valued: "BdtX", readsInput: ifGivenDash, output: () => COLUMNS },
  df: { valued: "Bx", readsInput: never, output: () => COLUMNS },
  file: { readsInput: ifGivenDash },
  install: { valued: "Bfgmot", readsInput: never },
  "chgrp kill": { readsInput: never },

  // Others
  sleep: QUIET,
  git: { output: git },
  seq: {
    valued: "fst",
    readsInput: never,
    output: seq,
    prints: (given) => hasArguments(/^[^-]*$/, given) && "numbers",
  },
  expr: { readsInput: never, prints: (given) => hasArguments(EXPR_SUM, given) && "number" },
  date: {
    valued: "dfrsv",
    attached: /I/,
    readsInput: ifGivenDash,
    output: date,
    prints: (given) => (hasArguments(/^\+%s$/, given) ? "number" : hasArguments(DATE_WITHOUT_BLANK, given) && "word"),
  },
  id: { output: describesUsers, prints: (given) => hasArguments(/^-[ug]$/, given) && "number" },
  nproc: { prints: ({ args }) => args.length === 0 && "number" },
  groups: { output: describesUsers },
  which: { output: listsWith("a") },
  pgrep: { valued: "dFgGOPrstuU", output: pgrep },
  pidof: { output: () => WORDS },
  uname: { output: () => WORDS, prints: (given) => hasArguments(/^(-[mnrs])?$/, given) && "word" },
  whoami: { prints: ({ args }) => args.length === 0 && "word" },
  "getopt lsmod": { output: () => COLUMNS },
  // `-p` is left out, since more process IDs may follow the first.
  ps: { valued: "GoOU", output: () => COLUMNS },
  nl: { valued: "bdfhilnsvw", output: () => COLUMNS },
  lsblk: { valued: "eEIowx", attached: /T/, output: namesColumns },
  findmnt: { valued: "dFMNoOStTw", attached: /p/, output: namesColumns },
};

/** Repositories often give these names to scripts and functions of their own, so they are not in `COMMANDS`. */
const OFTEN_REDEFINED: Record<string, CommandFacts> = {
  "chrt taskset": { runsArguments: "command" },
  flock: { valued: "Ew", runsArguments: "command" },
  nsenter: { valued: "GSt", attached: /[CimnprTuUwW]/, runsArguments: "command" },
  strace: { valued: "abeEIoOpPsSuUX", runsArguments: "command" },
  time: { valued: "fo", runsArguments: "command" },
  unshare: { valued: "GRSw", runsArguments: "command" },
  runuser: { valued: "cgGsuw", runsArguments: "code" },

  curl: { valued: "AbcCdDeEFHKmoPQrtTuUwxXyYz" },
  // It does not group letters: `-flto` is one option.
  gcc: { valued: "BDIlLoUx", attached: /./ },
  gpg: { valued: "fFNorRuz" },
  make: { valued: "CfIo", attached: /[jlO]/ },
  "mkfs.ext4": { valued: "bCdeEgGiIJlLmMNoOrtTUz" },
  mount: { valued: "oOtTU", attached: /m/ },
  mysql: { valued: "DehPSu", attached: /[p#]/ },
  mysqldump: { valued: "hPrSTuw", attached: /[p#]/ },
  pg_dump: { valued: "deEfFhjnNpStTUZ" },
  psql: { valued: "cdfFhLopPRTUv" },
  rsync: { valued: "BefMT" },
  scp: { valued: "cDFiJloPSX" },
  tar: { valued: "bCfFgIKNTVX" },
  useradd: { valued: "bcdefgGkKpPRsuZ" },
  wget: { valued: "aABDeiIloOPQRtTUwX", attached: /n/ },
};

const byName = (table: Record<string, CommandFacts>): (readonly [string, CommandFacts])[] =>
  Object.entries(table).flatMap(([names, facts]) => names.split(" ").map((name) => [name, facts] as const));

/** The names that are taken to mean the builtin or the system's program, whatever the repository defines. */
export const COMMANDS: ReadonlyMap<string, CommandFacts> = new Map(byName(TABLE));

const FACTS = new Map([...COMMANDS, ...byName(OFTEN_REDEFINED)]);

const UNKNOWN_COMMAND: CommandFacts = {};

/** By a command's name, or by a node that may be a simple command. */
export const factsOf = (command: string | Node | undefined): CommandFacts =>
  FACTS.get(typeof command === "string" ? command : nameRunBy(command)) ?? UNKNOWN_COMMAND;

/** Whether a command of this name reads its arguments as shell code. */
export const runsCode = (name: string): boolean => factsOf(name).runsArguments?.endsWith("code") ?? false;

/** A builtin's options end at its first operand. So do a wrapper's: later ones belong to the command that it runs. */
export function argumentsOf(command: Simple): Arguments {
  const { name, args } = invocationOf(command);
  const { valued = "", attached, runsArguments = "nothing" } = factsOf(name);
  return readArguments(args, valued, !BUILTINS.has(name) && runsArguments === "nothing", attached);
}

/** Whether a command is known to take the word after this option as its value. */
export function takesValueAfter(name: string, option: string): boolean {
  const { valued = "", attached } = factsOf(name);
  const taker = [...option].findIndex(
    (letter, index) => index > 0 && (valued.includes(letter) || attached?.test(letter)),
  );
  return /^-\w+$/.test(option) && taker === option.length - 1 && valued.includes(option.charAt(taker));
}
