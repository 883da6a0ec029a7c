import { INDEX_BYTES } from "../engine/plan/costs.js";
import { MEMORY_OPTION } from "../engine/plan/settings.js";
import { collageSystem } from "../grammar/collage.js";
import type { Grammar, GrammarKind } from "../grammar/grammar.js";
import { grammarFromJson, grammarFromObject, grammarToJson } from "../grammar/json.js";
import { runLengthGrammar } from "../grammar/rlslp.js";
import { grammarScheme } from "../grammar/to-scheme.js";
import { readingJsonAs } from "../io/file-kind.js";
import { type Input, namedText } from "../io/input.js";
import { readBytes } from "../io/read.js";
import { writeWhole } from "../io/write.js";
import { lz77 } from "../parse/lz77.js";
import { MAX_SCHEME_BYTES } from "../scheme/json.js";
import type { Scheme } from "../scheme/scheme.js";
import { certify } from "../scheme/validate.js";
import { buildIndex } from "../suffix/build.js";
import { about } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import { readOptions, words } from "../support/options.js";
import { checkLength, MAX_INDEXED_LENGTH } from "../support/text.js";
import { KIND_OPTION } from "./analysis-options.js";
import { decode, type MemoryOptions } from "./schemes.js";

/** A run-length grammar or an internal collage system of the text, and the classic scheme that it gives. */
export async function grammar(
  input: Input,
  kind: GrammarKind = "rlslp",
  options: { memory?: number } = {},
): Promise<{ grammar: Grammar; scheme: Scheme }> {
  const isCollage = KIND_OPTION.read(kind, "the kind") === "collage";
  const { bytes } = namedText(input);
  checkLength(bytes.length, MAX_INDEXED_LENGTH);
  requireMemory(
    "a grammar of this text",
    INDEX_BYTES * bytes.length,
    readOptions<typeof options>({ memory: MEMORY_OPTION }, options).memory,
  );
  const made = isCollage ? collageSystem(bytes, lz77(buildIndex(bytes), "classic")) : runLengthGrammar(bytes);
  const scheme = certify(grammarScheme(made), bytes);
  return { grammar: { ...made, sha256: scheme.sha256 }, scheme };
}

/** The text of a grammar, in linear time and without recursion. */
export function expand(given: Grammar, options?: MemoryOptions): Uint8Array;
export function expand(given: Grammar): Uint8Array;
export function expand(given: Grammar, options?: MemoryOptions): Uint8Array {
  return decode(grammarScheme(grammarFromObject(given)), options);
}

export async function readGrammar(file: string): Promise<Grammar> {
  const bytes = await readBytes(words(file, "the file name"), MAX_SCHEME_BYTES);
  return about(file, () => readingJsonAs("a grammar", bytes, () => grammarFromJson(bytes)));
}

/** Writes whole or not at all. An existing file is replaced only with `force`. */
export async function writeGrammar(file: string, written: Grammar, options: { force?: boolean } = {}): Promise<void> {
  writeWhole(words(file, "the file name"), grammarToJson(grammarFromObject(written)), options.force === true);
}
