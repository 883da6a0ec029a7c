import { SETTINGS } from "../engine/plan/settings.js";
import { findGrammar } from "../engine/proof/grammar.js";
import { IndexedText } from "../engine/text/indexed-text.js";
import { now } from "../engine/threads/clock.js";
import { collageSystem } from "../grammar/collage.js";
import type { Grammar, GrammarKind, Reserve } from "../grammar/grammar.js";
import { grammarFromJson, grammarFromObject, grammarToJson } from "../grammar/json.js";
import { repair } from "../grammar/repair.js";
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
import { type OptionTable, readOptions, words } from "../support/options.js";
import type { Symbols } from "../support/symbols.js";
import { checkLength, MAX_INDEXED_LENGTH, type Text } from "../support/text.js";
import type { Values } from "../support/units.js";
import { KIND_OPTION } from "./analysis-options.js";
import { decode, type MemoryOptions } from "./schemes.js";
import { TIMED_OPTIONS, type TimedOptions } from "./timed-options.js";
import { indexBytes, parseBytes, REPAIR_BYTES, repairBytes, requireMore, THREAD_BYTES } from "./work-memory.js";

const WHAT = "a grammar of this text";
/** Bytes a symbol of the word that the rounds of a run-length grammar shorten. */
const WORD_BYTES = 4;

/** For annealing: bytes a symbol for the uses at each rank. */
const RANK_BYTES = 4;

export interface GrammarOptions extends TimedOptions {
  seed?: number;
}

interface GrammarResult {
  grammar: Grammar;
  /** The classic scheme that the grammar gives. */
  scheme: Scheme;
}

interface SmallestGrammarResult extends GrammarResult {
  /** No straight-line program of the text has fewer rules. */
  lowerBound: number;
  optimal: boolean;
}

const GRAMMAR_OPTIONS: OptionTable<GrammarOptions> = { ...TIMED_OPTIONS, seed: SETTINGS.seed };

/** A grammar of the text, which has been expanded and compared with it. Only "smallest" takes any option but `memory`. */
export function grammar(input: Input, kind: "smallest", options?: GrammarOptions): Promise<SmallestGrammarResult>;
export function grammar(input: Input, kind?: GrammarKind, options?: GrammarOptions): Promise<GrammarResult>;
export async function grammar(
  input: Input,
  given: GrammarKind = "rlslp",
  options: GrammarOptions = {},
): Promise<GrammarResult | SmallestGrammarResult> {
  const kind = KIND_OPTION.read(given, "the kind");
  const text = namedText(input);
  const { length } = text.symbols;
  checkLength(length, MAX_INDEXED_LENGTH);
  const { memory, elapsed = 0, ...work } = readOptions(GRAMMAR_OPTIONS, options);
  const began = now() - elapsed;
  const taken = bytesToBegin(text, kind);
  requireMemory(WHAT, taken, memory);
  if (kind !== "smallest")
    return checked(
      construct(text, kind, (more) => requireMore(WHAT, more, taken, memory)),
      text,
      memory,
    );
  const found = await findGrammar(new IndexedText(text), { ...work, began });
  const { lowerBound } = found;
  return { ...checked(found.grammar, text, memory), lowerBound, optimal: lowerBound >= found.grammar.size };
}

/** All but "smallest" ask for the memory of their rules as they make them. */
function bytesToBegin(text: Text, kind: GrammarKind): number {
  const { length } = text.symbols;
  if (kind === "smallest") return indexBytes(text) + RANK_BYTES * length + repairBytes(text.symbols) + 2 * THREAD_BYTES;
  if (kind === "repair") return REPAIR_BYTES.symbol * length;
  return WORD_BYTES * length + (kind === "collage" ? indexBytes(text) : 0);
}

function construct(text: Text, kind: Exclude<GrammarKind, "smallest">, reserve: Reserve): Grammar {
  if (kind === "repair") return repair(text, reserve);
  if (kind === "rlslp") return runLengthGrammar(text, reserve);
  const collage = collageSystem(text, lz77Of(text.symbols, reserve), reserve);
  // A run-length grammar is a collage system too.
  const runLength = runLengthGrammar(text, reserve);
  return runLength.size < collage.size ? { ...runLength, kind } : collage;
}

function checked(made: Grammar, text: Text, memory: number | undefined): GrammarResult {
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
