/** A file's bytes, of which only the two ends are read at first. */
import { closeSync, openSync, readFileSync, readSync, type Stats } from "node:fs";

const HEAD_BYTES = 4096;
const TAIL_BYTES = 1024;

/** Where a file's bytes come from. */
export interface Content {
  size: number;
  executable: boolean;
  head: Buffer;
  tail: Buffer;
  bytes: () => Buffer;
}

export function contentOnDisk(location: string, { size, mode }: Stats): Content {
  const descriptor = openSync(location, "r");
  const part = (position: number, length: number): Buffer => {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
  };
  try {
    const head = part(0, Math.min(size, HEAD_BYTES));
    const tail = size > HEAD_BYTES ? part(size - TAIL_BYTES, TAIL_BYTES) : head.subarray(-TAIL_BYTES);
    return { size, executable: (mode & 0o111) !== 0, head, tail, bytes: () => readFileSync(location) };
  } finally {
    closeSync(descriptor);
  }
}

export function contentInMemory(bytes: Buffer, executable = false): Content {
  const [head, tail] = [bytes.subarray(0, HEAD_BYTES), bytes.subarray(-TAIL_BYTES)];
  return { size: bytes.length, executable, head, tail, bytes: () => bytes };
}
