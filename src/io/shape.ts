import type { OptionTable } from "../support/options.js";
import { integer, toggle } from "../support/options.js";

/** How a text is made from what is read, in this order. */
export interface Shape {
  /** Take the sequences of FASTA files. */
  fasta?: boolean;
  /** Take only this many symbols. */
  prefix?: number;
  reverse?: boolean;
}

export const SHAPE_OPTIONS: OptionTable<Shape> = {
  fasta: { read: toggle, help: "take the sequences of a FASTA file, gzipped or not, in upper case and joined" },
  prefix: { value: "N", read: integer(0), help: "take only the first N bytes" },
  reverse: { read: toggle, help: "reverse the text" },
};

/** Just the parts of a shape that do something. */
export function shapeOf({ fasta, prefix, reverse }: Shape): Shape {
  return { ...(fasta ? { fasta } : {}), ...(prefix === undefined ? {} : { prefix }), ...(reverse ? { reverse } : {}) };
}

/** A copy of the prefix, reversed if that is asked for. */
export function shaped(bytes: Uint8Array, { prefix, reverse }: Shape): Uint8Array {
  const copy = new Uint8Array(bytes.subarray(0, prefix));
  return reverse ? copy.reverse() : copy;
}
