/** What kind of file a name and the two ends of its text show. */
import { posix } from "node:path";
import type { RepositoryFile } from "../analysis/db/repository.ts";

type Kind = RepositoryFile["kind"];

const SHELLS: readonly [RegExp, Kind][] = [
  [/^(?:r?bash[-\d.]*(?:-static)?|bats)$/, "bash"],
  [/^(?:sh|dash|ash|posh|busybox)$/, "sh"],
  [/^(?:zsh|[a-z]{0,2}ksh|t?csh|fish|yash)[-\d.]*$/, "other-shell"],
];

const NAMES: readonly [RegExp, Kind][] = [
  [
    /\.bash$|^\.?bash(?:rc|_(?:profile|login|logout|aliases|functions|completion))$|\.bashrc$|^\.envrc$|^PKGBUILD$/,
    "bash",
  ],
  [/\.(?:bats|ebuild|eclass|bash[-_]completion)$/, "bash"],
  [/\.(?:dash|ash)$|^APKBUILD$/, "sh"],
  [/\.(?:zsh|zsh-theme|ksh|mksh|csh|fish)$|^\.?(?:z(?:shrc|shenv|profile|login|logout)|m?kshrc)$/, "other-shell"],
  [/\.sh$|^\.profile$/, "undeclared"],
];

/** Prose and patches quote scripts, directives and all. */
const PROSE = /\.(?:md|markdown|rst|adoc|txt|html|patch|diff|ya?ml)$/i;
const SHELLCHECK_SHELL = /^[ \t]*#\s*shellcheck\s+(?:\S+\s+)*?shell=["']?(\w+)/m;
const SHELLCHECK_RC_SHELL = /^(?:[^#\n]*[ \t])?shell=["']?(\w+)/m;
const EMACS_SHELL = /^#.*\bsh-shell: *"?(\w+)/m;
const MODELINE =
  /^[ \t]*#.*(?:-\*-(?:.*\bmode:)? *([\w-]+) *(?:;.*)?-\*-|\b(?:vim?|ex):.*\b(?:ft|filetype|syntax)=(\w+))/gim;

const match = (table: typeof SHELLS, name: string | undefined): Kind | undefined =>
  table.find(([pattern]) => pattern.test(name ?? ""))?.[1];

export function kindByName(path: string): Kind | undefined {
  return match(NAMES, posix.basename(path));
}

export function shebangOf(head: string): string | undefined {
  return /^#![^\r\n]*/.exec(head)?.[0];
}

/** `shellcheckRc` is the text of the one that applies to the file. Its `shell=` stands in for a script's own directive. */
export function classify(
  path: string,
  head: string,
  tail: string,
  { presumedScript = false, shellcheckRc = "" } = {},
): Kind {
  const own = ownKind(path, head, tail);
  const kind = own === "data" && presumedScript && !shebangOf(head) ? "undeclared" : own;
  const configured = match(SHELLS, SHELLCHECK_RC_SHELL.exec(shellcheckRc)?.[1]);
  const yields = (kind === "undeclared" || kind === "bash") && !SHELLCHECK_SHELL.test(headerOf(head));
  return configured && yields ? configured : kind;
}

function ownKind(path: string, head: string, tail: string): Kind {
  const shebang = shebangOf(head);
  const interpreter = shebang === undefined ? undefined : (match(SHELLS, interpreterOf(shebang)) ?? "data");
  const header = headerOf(head);
  if (PROSE.test(path) && !interpreter) return "data";
  const directive = match(SHELLS, SHELLCHECK_SHELL.exec(header)?.[1]);
  // What runs the file has the last word, except that a library may have a shebang only so that it is never run.
  if (interpreter && interpreter !== "data") return interpreter === "bash" ? (directive ?? "bash") : interpreter;
  if (interpreter && !/^(false|true|echo)$/.test(interpreterOf(shebang ?? ""))) return directive ?? "data";
  if (/^#(?:compdef|autoload)\b/.test(head)) return "other-shell";
  const [named, edited] = [kindByName(path), modelineKind(head, tail)];
  return directive ?? (named === "undeclared" ? (edited ?? named) : (named ?? edited)) ?? "data";
}

/** Looks past `env`, its options and its assignments. */
function interpreterOf(shebang: string): string {
  const [first = "", ...rest] = shebang.slice(2).trim().split(/\s+/);
  if (posix.basename(first) !== "env")
    return posix.basename(first).replace(/^@(BASH|SH)\w*@$/, (_, name: string) => name.toLowerCase());
  const words = rest.map((word) => word.replace(/^(?:-[iv]*S|--split-string=)|["']/g, "")).filter(Boolean);
  const command = words.find((word, index) => !/^-|=/.test(word) && !/^-[uCP]$/.test(words[index - 1] ?? ""));
  return posix.basename(command ?? "");
}

function modelineKind(head: string, tail: string): Kind | undefined {
  const edges = [...head.split("\n", 5), ...tail.split("\n").slice(-10)].filter((line) => line.length < 200).join("\n");
  const modes = Array.from(edges.matchAll(MODELINE), (found) => (found[1] ?? found[2] ?? "").toLowerCase());
  // Editors call every shell `sh`, so that says no more than the extension does.
  const kinds = modes.map((mode) => (/^(?:sh|shell-script)$/.test(mode) ? "undeclared" : match(SHELLS, mode)));
  const kind = kinds.find((found) => found && found !== "undeclared") ?? kinds.find(Boolean);
  return kind && (match(SHELLS, EMACS_SHELL.exec(edges)?.[1]) ?? kind);
}

/** The comments before the first command. */
export function headerOf(head: string): string {
  return /^(?:[ \t]*(?:#.*)?\r?\n)*/.exec(head)?.[0] ?? "";
}
