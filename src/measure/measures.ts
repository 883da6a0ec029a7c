import { runCount } from "../parse/bwt.js";
import { PARSES } from "../parse/methods.js";
import { verifyOn } from "../scheme/validate.js";
import type { TextIndex } from "../suffix/text-index.js";
import { entropy, plainEntropy } from "./entropy.js";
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
  lockstep: number;
}

export type MeasureName = Exclude<keyof AllMeasures, "deltaFraction">;

interface MeasureDefinition {
  needs: "text" | "suffix array" | "index";
  /** The parse whose size it is. */
  parse?: keyof typeof PARSES;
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

export const MEASURES: Record<MeasureName, MeasureDefinition> = {
  length: { needs: "text", take: ({ length }) => length },
  sigma: { needs: "text", take: ({ text }) => alphabetSize(text) },
  delta: { needs: "index", take: delta },
  z: sizeOf("lz77"),
  zNoOverlap: sizeOf("lz77-no-overlap"),
  v: sizeOf("lex"),
  r: { needs: "suffix array", take: runCount },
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

export function takeMeasures(index: TextIndex, names: MeasureName[]): Partial<AllMeasures> {
  return Object.assign({}, ...names.map((name) => takeMeasure(index, name)));
}
