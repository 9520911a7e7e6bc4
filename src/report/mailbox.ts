/** A numbered series of patches, as `git format-patch` writes and `git am` reads. */
import { isUtf8 } from "node:buffer";
import type { Step } from "../engine/plan.ts";
import { commitMessage } from "./commit-message.ts";
import { patchOf } from "./patch.ts";

export interface Mail {
  name: string;
  bytes: Buffer;
}

const ENCODED_WIDTH = 72;

export function mailsOf(steps: readonly Step[], author: string, date: Date): Mail[] {
  return steps.map((step, index) => {
    const { subject, body } = commitMessage(step);
    const content = Buffer.concat([Buffer.from(`${body}---\n`), patchOf(step.changes)]);
    // `git am` drops a bare carriage return, and reads a line that starts with `From ` as another mail.
    const fragile = !isUtf8(content) || content.includes("\r") || content.includes(0) || content.includes("\nFrom ");
    const headers = [
      `From ${"0".repeat(40)} Mon Sep 17 00:00:00 2001`,
      `From: ${author}`,
      `Date: ${date.toUTCString().replace("GMT", "+0000")}`,
      `Subject: [PATCH ${index + 1}/${steps.length}] ${subject}`,
      "MIME-Version: 1.0",
      "Content-Type: text/plain; charset=UTF-8",
      `Content-Transfer-Encoding: ${fragile ? "quoted-printable" : "8bit"}`,
    ];
    return {
      name: `${String(index + 1).padStart(4, "0")}-${step.transform.id}.patch`,
      bytes: Buffer.concat([Buffer.from(`${headers.join("\n")}\n\n`), fragile ? quotedPrintable(content) : content]),
    };
  });
}

function quotedPrintable(bytes: Buffer): Buffer {
  const escape = (byte: string): string => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  const softLine = new RegExp(`(?:=..|[^=]){1,${ENCODED_WIDTH}}`, "g");
  const lines = bytes
    .toString("latin1")
    .split("\n")
    .map((line) => {
      const pieces = line.replace(/[^\t -<>-~]|[\t ]$/g, escape).match(softLine) ?? [];
      return pieces.map((piece) => piece.replace(/^F(?=rom )/, escape)).join("=\n");
    });
  return Buffer.from(lines.join("\n"), "latin1");
}
