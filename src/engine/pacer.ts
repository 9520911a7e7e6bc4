/** Cuts long work into slices. Between them the event loop turns: tree-sitter's trees are freed, and signals are heard. */
import { yieldToEventLoop } from "#util";
import type { Request } from "./request.ts";

const SLICE_MILLISECONDS = 100;

export class Pacer {
  constructor(private readonly request: Pick<Request, "onProgress" | "interruptibly">) {}

  async run<T>(work: () => T): Promise<T> {
    await yieldToEventLoop();
    return this.request.interruptibly ? this.request.interruptibly(work) : work();
  }

  async each<T>(activity: string, items: readonly T[], work: (item: T) => void): Promise<void> {
    for (let done = 0; done < items.length;) {
      await this.run(() => {
        const deadline = Date.now() + SLICE_MILLISECONDS;
        do work(items[done++] as T);
        while (done < items.length && Date.now() < deadline);
      });
      this.request.onProgress?.(activity, done, items.length);
    }
  }
}
