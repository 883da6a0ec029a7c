import type { ForestKind } from "../../anneal/forests/forest.js";
import type { KernelShape } from "../../kernel/shape.js";

/** Bytes a symbol. The index includes its copy of the text, and the scratch space of parsing and checking. */
export const INDEX_BYTES = 15.5;
/** A token's number and place, and its share of the coarser text before it. */
const TOKEN_BYTES = 12;
/** A chain's phrase table and forest. */
const CHAIN_BYTES: Record<ForestKind, number> = {
  ranges: 6.5,
  table: 6.5,
  array: 10.5,
  deferring: 10.5,
  "link-cut": 18.5,
  heights: 26.5,
};
/** Bytes a phrase, for each chain: its schemes on the way to and from the coordinator, and its journal. */
const PHRASE_BYTES = 60;
const THREAD_BYTES = 16 * 2 ** 20;
/** Beside a search on a kernel: a bit a symbol for validating a scheme, and the chunks. */
const BYTES_PER_TEXT_SYMBOL = 0.3;

/** What chains work on: a text or a kernel of this length, and a scheme of it, whose size is 0 while it is unknown. */
export interface Workload {
  length: number;
  size: number;
  /** Of the kernel, if it is one. */
  shape?: KernelShape;
  /** Whether the symbols are tokens. */
  isCoarse?: boolean;
}

export function chainBytes({ length, size }: Workload, forest: ForestKind): number {
  return CHAIN_BYTES[forest] * length + PHRASE_BYTES * size + Math.min(THREAD_BYTES, 1000 * length);
}

/** All but the chains. Beside a kernel there is another: the one from the other side, or the one before it. */
export function indexBytes({ length, shape }: Workload): number {
  return shape === undefined
    ? INDEX_BYTES * length
    : 2 * INDEX_BYTES * length + BYTES_PER_TEXT_SYMBOL * shape.textLength;
}

/** The same for a further level, which also has its tokens, or the smaller kernel before it. */
export function levelBytes({ length, shape, isCoarse }: Workload): number {
  return (INDEX_BYTES + (isCoarse ? TOKEN_BYTES : shape ? INDEX_BYTES / 4 : 0)) * length;
}
