import type { OptionTable } from "../support/options.js";
import { integer, oneOf, toggle } from "../support/options.js";
import { UNITS, type Unit, unitField } from "../support/units.js";
import { alternatives } from "../support/wording.js";

/** How a text is made from what is read, in this order. */
export interface Shape {
  /** Take the sequences of FASTA files. */
  fasta?: boolean;
  /** What a symbol is; a byte by default. */
  unit?: Unit;
  /** Take only this many symbols. */
  prefix?: number;
  reverse?: boolean;
}

export const SHAPE_OPTIONS: OptionTable<Shape> = {
  fasta: { read: toggle, help: "take the sequences of a FASTA file, gzipped or not, in upper case and joined" },
  unit: { value: "UNIT", read: oneOf(UNITS), help: `what a symbol is: ${alternatives(UNITS)}`, otherwise: "byte" },
  prefix: { value: "N", read: integer(0), help: "take only the first N symbols" },
  reverse: { read: toggle, help: "reverse the text" },
};

/** Just the parts of a shape that do something. */
export function shapeOf({ fasta, unit, prefix, reverse }: Shape): Shape {
  return {
    ...(fasta ? { fasta } : {}),
    ...unitField(unit),
    ...(prefix === undefined ? {} : { prefix }),
    ...(reverse ? { reverse } : {}),
  };
}
