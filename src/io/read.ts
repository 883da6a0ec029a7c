import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from "node:fs";
import { BimacroError } from "../support/errors.js";
import { formatCount } from "../support/wording.js";
import { fileFault, onFile } from "./file-errors.js";

export const STANDARD_INPUT = "standard input";
const CHUNK = 1 << 26;

/** The bytes of a regular file, in shared memory, so that an index can take them without a copy. */
export function readFile(path: string, limit: number): Uint8Array {
  return withFile(path, (file) => {
    const stats = fstatSync(file);
    if (stats.isDirectory()) throw fileFault("read", path, { code: "EISDIR" });
    if (stats.size > limit) throw tooLarge(path, limit);
    const bytes = new Uint8Array(new SharedArrayBuffer(stats.size));
    for (let filled = 0; filled < bytes.length; ) {
      const count = readSync(file, bytes, filled, Math.min(CHUNK, bytes.length - filled), filled);
      if (count === 0) return bytes.subarray(0, filled);
      filled += count;
    }
    return bytes;
  });
}

/** The bytes of a file, a pipe or a device; `-` is standard input. */
export async function readBytes(path: string, limit: number): Promise<Uint8Array> {
  const name = path === "-" ? STANDARD_INPUT : path;
  const stats = onFile("read", name, () => (path === "-" ? fstatSync(0) : statSync(path)));
  if (stats.isDirectory()) throw fileFault("read", name, { code: "EISDIR" });
  if (path === "-") return collect(process.stdin, name, limit);
  return stats.isFile() && stats.size > 0 ? readFile(path, limit) : collect(createReadStream(path), name, limit);
}

/** Reads a stream to its end into shared memory, and throws once it exceeds `limit` bytes. */
export async function collect(stream: AsyncIterable<Uint8Array>, name: string, limit: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const chunk of stream) {
      length += chunk.length;
      if (length > limit) throw tooLarge(name, limit);
      chunks.push(chunk);
    }
  } catch (error) {
    throw fileFault("read", name, error);
  }
  const bytes = new Uint8Array(new SharedArrayBuffer(length));
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return bytes;
}

function tooLarge(name: string, limit: number): BimacroError {
  return new BimacroError("TOO_LARGE", `${name} is larger than the limit of ${formatCount(limit)} bytes`);
}

/** Up to `count` bytes from the start of a file. */
export function readStart(path: string, count: number): Buffer {
  return withFile(path, (file) => {
    const bytes = Buffer.alloc(count);
    return bytes.subarray(0, readSync(file, bytes, 0, count, 0));
  });
}

function withFile<T>(path: string, work: (file: number) => T): T {
  return onFile("read", path, () => {
    const file = openSync(path, "r");
    try {
      return work(file);
    } finally {
      closeSync(file);
    }
  });
}
