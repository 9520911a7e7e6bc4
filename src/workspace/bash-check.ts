/** Asks Bash whether it can parse a text. With `-n` it runs none of it. */
import { withTestsAsFunctions } from "#syntax";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BashVersion, compareVersions } from "../analysis/bash-version/features.ts";
import type { SyntaxCheck } from "../engine/request.ts";
import { LIMITS } from "../syntax/lexer/limits.ts";
import { attemptInTmpdir, withScratchFolder } from "./scratch.ts";

const BATCH_CHARACTERS = 8_000_000;
const COMPLAINT_WIDTH = 160;

export const checkWithBash: SyntaxCheck = (texts) =>
  texts.length === 0 ? [] : withScratchFolder((folder) => complaintsAbout(texts, join(folder, "script")));

/** It needs no temporary file, but Bash reads a pipe a byte at a time. */
export const checkThroughPipe: SyntaxCheck = (texts) => complaintsAbout(texts, undefined);

/** A Bash that is older than the target is not asked, as it may only lack the syntax. */
export function checkFor(target: () => BashVersion, check = checkWithBash): SyntaxCheck {
  let isNewEnough: boolean | undefined;
  return (texts) => {
    if (texts.length === 0) return [];
    isNewEnough ??= compareVersions(versionOfBash(), target()) >= 0;
    return isNewEnough ? check(texts) : undefined;
  };
}

/** `0.0` if there is no such program. */
export function versionOfBash(program = "bash"): BashVersion {
  const { stdout } = spawnSync(program, ["--version"], { env: { PATH: process.env.PATH }, encoding: "utf8" });
  return (/\d+\.\d+/.exec(stdout)?.[0] ?? "0.0") as BashVersion;
}

function inHalves(texts: readonly string[], scratch: string | undefined): (string | undefined)[] {
  const half = texts.length >> 1;
  return [...complaintsAbout(texts.slice(0, half), scratch), ...complaintsAbout(texts.slice(half), scratch)];
}

/** Scripts that each parse also parse end to end, so one process clears many. Any word from Bash splits the batch. */
function complaintsAbout(texts: readonly string[], scratch: string | undefined): (string | undefined)[] {
  if (texts.length > 1 && texts.reduce((sum, { length }) => sum + length, 0) > BATCH_CHARACTERS)
    return inHalves(texts, scratch);
  const code = texts.map(withTestsAsFunctions).join("\n\n").replaceAll("\0", "");
  if (scratch) attemptInTmpdir(() => writeFileSync(scratch, code));
  const { status, stderr } = spawnSync("bash", ["--norc", "-O", "extglob", "-n", scratch ?? "-s"], {
    input: scratch ? "" : code,
    env: { PATH: process.env.PATH, LC_ALL: "C" },
    stdio: ["pipe", "ignore", "pipe"],
    encoding: "utf8",
    timeout: LIMITS.parseSeconds * 1000,
  });
  if (status === 0 && stderr === "") return texts.map(() => undefined);
  if (texts.length > 1) return inHalves(texts, scratch);
  // A mistake inside `[[ ]]` is reported with a status of 0.
  const complaint = stderr.split("\n").find((line) => line !== "" && !line.includes(": warning: "));
  return [
    complaint?.replace(`${scratch ?? "bash"}: `, "").slice(0, COMPLAINT_WIDTH) ??
      (status === 0 ? undefined : "it could not finish reading it"),
  ];
}
