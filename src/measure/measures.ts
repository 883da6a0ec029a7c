import { repair } from "../grammar/repair.js";
import { grammarScheme } from "../grammar/to-scheme.js";
import { runCount } from "../parse/bwt.js";
import { lzEnd } from "../parse/lz-end.js";
import { PARSES } from "../parse/methods.js";
import { verifyOn } from "../scheme/validate.js";
import { buildIndex } from "../suffix/build.js";
import type { TextIndex } from "../suffix/text-index.js";
import { reversedCopy } from "../support/shared-memory.js";
import type { Symbols } from "../support/symbols.js";
import { entropy, plainEntropy } from "./entropy.js";
import { cdawgEdges, suffixientSize } from "./extensions.js";
import { lz78Size } from "./lz78.js";
import { alphabetSize, deltaOf } from "./substrings.js";

/** Parses are in the classic model, without an end marker; `r` counts the end marker's run. Entropies are in bits a symbol. */
export interface Measures {
  length: number;
  sigma: number;
  delta: number;
  /** Delta as distinct substrings over their length, not reduced. */
  deltaFraction: string;
  z: number;
  zNoOverlap: number;
  v: number;
  r: number;
  lcpcomp: number;
  lzrr: number;
  h0: number;
  h1: number;
  h2: number;
  h3: number;
}

/** With those that are taken only when they are named. */
export interface AllMeasures extends Measures {
  /** The phrases of LZ-End, and of LZ78. */
  zEnd: number;
  z78: number;
  rReversed: number;
  /** The edges of the CDAWG, and the size of a smallest suffixient set. Both count the end marker. */
  e: number;
  chi: number;
  /** The rules of RePair's grammar: one for each distinct symbol, and one for each pair. */
  repair: number;
  lockstep: number;
}

export type MeasureName = Exclude<keyof AllMeasures, "deltaFraction">;

interface MeasureDefinition {
  needs: "text" | "suffix array" | "index";
  /** Whether that is the index of the reversed text. */
  isOfReverse?: true;
  /** The parse whose size it is. */
  parse?: keyof typeof PARSES | "lz-end";
  take(index: TextIndex): number | Partial<AllMeasures>;
}

function sizeOf(method: keyof typeof PARSES): MeasureDefinition {
  const take = (index: TextIndex): number => {
    const scheme = PARSES[method](index, "classic");
    verifyOn(scheme, index.text);
    return scheme.size;
  };
  return { needs: "index", parse: method, take };
}

function delta(index: TextIndex): Partial<AllMeasures> {
  const { substrings, length } = deltaOf(index);
  return { delta: substrings / length, deltaFraction: `${substrings}/${length}` };
}

function lzEndSize(reverse: TextIndex): number {
  const { scheme, size } = lzEnd(reverse, "classic");
  verifyOn(scheme, reverse.text.toReversed());
  return size;
}

function repairSize({ text, alphabet }: TextIndex): number {
  // The widest unit holds the ranks of any text.
  const grammar = repair({ symbols: text, alphabet, unit: "u32" });
  verifyOn(grammarScheme(grammar, Number.POSITIVE_INFINITY), text);
  return grammar.size;
}

export const MEASURES: Record<MeasureName, MeasureDefinition> = {
  length: { needs: "text", take: ({ length }) => length },
  sigma: { needs: "text", take: ({ text }) => alphabetSize(text) },
  delta: { needs: "index", take: delta },
  z: sizeOf("lz77"),
  zNoOverlap: sizeOf("lz77-no-overlap"),
  zEnd: { needs: "index", isOfReverse: true, parse: "lz-end", take: lzEndSize },
  z78: { needs: "text", take: ({ text }) => lz78Size(text) },
  v: sizeOf("lex"),
  r: { needs: "suffix array", take: runCount },
  rReversed: { needs: "suffix array", isOfReverse: true, take: runCount },
  e: { needs: "index", take: cdawgEdges },
  chi: { needs: "index", isOfReverse: true, take: suffixientSize },
  repair: { needs: "text", take: repairSize },
  lcpcomp: sizeOf("lcpcomp"),
  lzrr: sizeOf("lzrr"),
  lockstep: sizeOf("lockstep"),
  h0: { needs: "text", take: ({ text }) => plainEntropy(text) },
  h1: { needs: "index", take: (index) => entropy(index, 1) },
  h2: { needs: "index", take: (index) => entropy(index, 2) },
  h3: { needs: "index", take: (index) => entropy(index, 3) },
};

export function takeMeasure(index: TextIndex, name: MeasureName): Partial<AllMeasures> {
  const value = MEASURES[name].take(index);
  return typeof value === "number" ? { [name]: value } : value;
}

/** For a short text, with indices of its own. `onIndex` sees the first before any measure is taken, and may throw. */
export function takeMeasures(
  text: Symbols,
  names: MeasureName[],
  onIndex?: (index: TextIndex) => void,
): Partial<AllMeasures> {
  const index = buildIndex(text);
  onIndex?.(index);
  const reverse = names.some((name) => MEASURES[name].isOfReverse) ? buildIndex(reversedCopy(text)) : index;
  return Object.assign({}, ...names.map((name) => takeMeasure(MEASURES[name].isOfReverse ? reverse : index, name)));
}
