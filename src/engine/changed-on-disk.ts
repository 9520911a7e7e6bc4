/** A file gave two different texts in one run, so the plan may not fit it. */
export class ChangedOnDisk extends Error {
  constructor(readonly path: string) {
    super(`${path} changed after it was read`);
  }
}
