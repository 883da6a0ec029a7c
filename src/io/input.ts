import { statSync } from "node:fs";
import { resolve } from "node:path";
import { bytesOf, MAX_TEXT_LENGTH, type Text } from "../support/text.js";
import { words } from "../support/values.js";
import { readBytes, STANDARD_INPUT } from "./read.js";

/** A text with where it came from, which a run remembers. */
export interface NamedText {
  bytes: Uint8Array;
  name: string;
  /** Absolute, for a text that can be read again. */
  path?: string;
  /** Whether the bytes are the sequences of a FASTA file. */
  fasta?: boolean;
}

export type Input = Text | NamedText;

/** Reads a file, or standard input for `-`. */
export async function readText(file: string, _options: { fasta?: boolean } = {}): Promise<NamedText> {
  const bytes = await readBytes(words(file, "the file name"), MAX_TEXT_LENGTH);
  if (file === "-") return { bytes, name: STANDARD_INPUT };
  return { bytes, name: file, ...(statSync(file).isFile() ? { path: resolve(file) } : {}) };
}

export function namedText(input: Input): NamedText {
  const isNamed = typeof input === "object" && input !== null && "bytes" in input;
  return isNamed
    ? { ...input, bytes: bytesOf(input.bytes), name: String(input.name) }
    : { bytes: bytesOf(input), name: "text" };
}
