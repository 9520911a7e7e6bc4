import type { Request } from "./request.ts";

const TURN_MILLISECONDS = 50;

/** Lets the event loop turn during long work: that is when parse trees are freed and Ctrl-C is heard. */
export class Pacer {
  private lastTurn = Date.now();

  constructor(private readonly onProgress: Request["onProgress"]) {}

  async each<T>(activity: string, items: readonly T[], work: (item: T) => void): Promise<void> {
    for (const [done, item] of items.entries()) {
      work(item);
      if (Date.now() - this.lastTurn < TURN_MILLISECONDS) continue;
      this.onProgress?.(activity, done + 1, items.length);
      await new Promise(setImmediate);
      this.lastTurn = Date.now();
    }
  }
}
