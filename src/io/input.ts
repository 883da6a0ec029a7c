import { statSync } from "node:fs";
import { resolve } from "node:path";
import { readOptions, toggle, words } from "../support/options.js";
import { bytesOf, MAX_TEXT_LENGTH, type Text } from "../support/text.js";
import { fastaSequences, MAX_FASTA_BYTES } from "./fasta.js";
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

/** Reads a file, or standard input for `-`: byte for byte, or with `fasta` its sequences. */
export async function readText(file: string, options: { fasta?: boolean } = {}): Promise<NamedText> {
  const { fasta } = readOptions<typeof options>({ fasta: { read: toggle, help: "" } }, options);
  const bytes = await readBytes(words(file, "the file name"), fasta ? MAX_FASTA_BYTES : MAX_TEXT_LENGTH);
  const name = file === "-" ? STANDARD_INPUT : file;
  const origin = { name, ...(file !== "-" && statSync(file).isFile() ? { path: resolve(file) } : {}) };
  return fasta ? { bytes: await fastaSequences(bytes, name), ...origin, fasta } : { bytes, ...origin };
}

export function namedText(input: Input): NamedText {
  const isNamed = typeof input === "object" && input !== null && "bytes" in input;
  return isNamed
    ? { ...input, bytes: bytesOf(input.bytes), name: String(input.name) }
    : { bytes: bytesOf(input), name: "text" };
}
