import { MEMORY_OPTION } from "../engine/plan/settings.js";
import { collageSystem } from "../grammar/collage.js";
import type { Grammar, GrammarKind, Reserve } from "../grammar/grammar.js";
import { grammarFromJson, grammarFromObject, grammarToJson } from "../grammar/json.js";
import { runLengthGrammar } from "../grammar/rlslp.js";
import { grammarScheme } from "../grammar/to-scheme.js";
import { readingJsonAs } from "../io/file-kind.js";
import { type Input, namedText } from "../io/input.js";
import { readBytes } from "../io/read.js";
import { writeWhole } from "../io/write.js";
import { lexSize } from "../parse/lex.js";
import { lz77 } from "../parse/lz77.js";
import { sha256Of } from "../scheme/digest.js";
import { MAX_SCHEME_BYTES } from "../scheme/json.js";
import { requireMemoryFor } from "../scheme/memory.js";
import type { Scheme } from "../scheme/scheme.js";
import { verifyOn } from "../scheme/validate.js";
import { buildIndex } from "../suffix/build.js";
import { about } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import { readOptions, words } from "../support/options.js";
import type { Symbols } from "../support/symbols.js";
import { checkLength, MAX_INDEXED_LENGTH } from "../support/text.js";
import type { Values } from "../support/units.js";
import { KIND_OPTION } from "./analysis-options.js";
import { decode, type MemoryOptions } from "./schemes.js";
import { indexBytes, parseBytes, requireMore } from "./work-memory.js";

/** Bytes a symbol of the word that the rounds of a run-length grammar shorten. */
const WORD_BYTES = 4;

/** A run-length grammar or an internal collage system of the text, and the classic scheme that it gives. */
export async function grammar(
  input: Input,
  kind: GrammarKind = "rlslp",
  options: { memory?: number } = {},
): Promise<{ grammar: Grammar; scheme: Scheme }> {
  const isCollage = KIND_OPTION.read(kind, "the kind") === "collage";
  const text = namedText(input);
  checkLength(text.symbols.length, MAX_INDEXED_LENGTH);
  const { memory } = readOptions<typeof options>({ memory: MEMORY_OPTION }, options);
  const taken = isCollage ? indexBytes(text) : WORD_BYTES * text.symbols.length;
  const reserve = (more: number): void => requireMore("a grammar of this text", more, taken, memory);
  requireMemory("a grammar of this text", taken, memory);
  const made = isCollage
    ? collageSystem(text, lz77Of(text.symbols, reserve), reserve)
    : runLengthGrammar(text, reserve);
  const unchecked = grammarScheme(made, memory);
  requireMemoryFor("checking", unchecked, memory);
  verifyOn(unchecked, text.symbols, text.values);
  const scheme = { ...unchecked, sha256: sha256Of(text) };
  return { grammar: { ...made, sha256: scheme.sha256 }, scheme };
}

function lz77Of(text: Symbols, reserve: Reserve): Scheme {
  const index = buildIndex(text);
  reserve(parseBytes("lz77", text.length, lexSize(index)));
  return lz77(index, "classic");
}

/** The text of a grammar, in linear time and without recursion. */
export function expand<Kind extends Values = Uint8Array>(given: Grammar, options?: MemoryOptions): Kind;
export function expand(given: Grammar): Uint8Array;
export function expand(given: Grammar, options?: MemoryOptions): Values {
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
