/** The language server: the time from a keystroke to its diagnostics, and memory over many edits. */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Editor } from "../test/support/editor.ts";
import { BIN, diff, measure, median } from "./measure.ts";
import { CACHE, packageAlone } from "./packages.ts";

/** The package with the most bytes, and the one with the most scripts: in each, its main library and a script with findings. */
const EDITED = {
  drbl: ["usr/share/drbl/sbin/drbl-functions", "usr/sbin/drblsrv"],
  rear: ["usr/share/rear/lib/global-functions.sh", "usr/sbin/rear"],
};
const REPORT = join(CACHE, "memory.json");
const PROBE = new URL("memory-probe.js", import.meta.url).href;

/** Each call types one more character of a new line, and gives the milliseconds until the diagnostics. */
function typist(editor: Editor, root: string, path: string): () => Promise<number> {
  const text = readFileSync(join(root, path), "utf8");
  let typed = 0;
  return async () => {
    const line = `total_${Math.floor(typed / 25)}=$count; echo done now`.slice(0, (typed++ % 25) + 1);
    const started = performance.now();
    await editor.type(
      path,
      text.replace("\n\n", () => `\n${line}\n\n`),
    );
    return performance.now() - started;
  };
}

async function megabytesIn({ child }: Editor): Promise<string> {
  rmSync(REPORT, { force: true });
  child.kill("SIGUSR2");
  while (!existsSync(REPORT)) await setTimeout(100);
  const { heapUsed, rss } = JSON.parse(readFileSync(REPORT, "utf8"));
  return `${(heapUsed / 2 ** 20).toFixed(0)} | ${(rss / 2 ** 20).toFixed(0)}`;
}

const start = (root: string): Promise<Editor> =>
  new Editor(root, ["--expose-gc", "--import", PROBE, BIN, "server", "--bash", "4.4"], {
    ...process.env,
    MEMORY_REPORT: REPORT,
  }).start();

export async function keystrokes(): Promise<void> {
  console.log("\n| Edited file | Lines | Cold run, s | Keystroke, s | Ratio |\n| --- | --: | --: | --: | --: |");
  for (const [name, paths] of Object.entries(EDITED)) {
    const root = packageAlone(name);
    const cold = measure(1, { run: diff(root) }).run.seconds;
    for (const path of paths) {
      const editor = await start(root);
      const type = typist(editor, root, path);
      const times = [];
      for (let count = 0; count < 26; count++) times.push(await type());
      await editor.stop();
      const seconds = median(times.slice(1)) / 1000;
      const lines = readFileSync(join(root, path), "utf8").split("\n").length;
      console.log(
        `| ${name}: ${path} | ${lines} | ${cold.toFixed(2)} | ${seconds.toFixed(3)} | ${(seconds / cold).toFixed(3)} |`,
      );
    }
  }
}

export async function memoryOverEdits(): Promise<void> {
  console.log("\n| Edits in drbl's drblsrv | Live heap, MB | Resident, MB |\n| --: | --: | --: |");
  const root = packageAlone("drbl");
  const editor = await start(root);
  const type = typist(editor, root, EDITED.drbl[1]);
  for (let count = 1; count <= 1000; count++) {
    await type();
    if ([10, 100, 250, 500, 1000].includes(count)) console.log(`| ${count} | ${await megabytesIn(editor)} |`);
  }
  await editor.stop();
}
