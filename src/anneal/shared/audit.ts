import { IntList } from "../../support/int-list.js";
import type { Editor } from "../editor.js";
import { LOWEST_TIER, ROOT } from "../forests/tiers.js";
import { NONE } from "../moves/occurrences.js";
import type { Sources } from "../moves/sources.js";
import { type PhraseTable, UNLINKED } from "../phrase-table.js";

export interface Audit {
  /** The starts of the phrases that fail. Every cycle runs through at least one. */
  broken: Int32Array;
  /** Whether the tiers have sunk so far that the forest should be built again. */
  hasSunk: boolean;
}

/**
 * Checks the phrases that start in these ranges: each position must hang where the table says, under a lower tier.
 * Explicit symbols lose the marks of their leases, which are about to be counted anew.
 */
export function audit(table: PhraseTable, nodes: Int32Array, ranges: [number, number][]): Audit {
  const broken = new IntList();
  const lowest = Math.min(...ranges.map(([from, to]) => auditRange(table, nodes, from, to, broken)));
  return { broken: broken.toArray(), hasSunk: lowest < LOWEST_TIER / 2 };
}

/** Returns the lowest tier that it has met. */
function auditRange(table: PhraseTable, nodes: Int32Array, from: number, to: number, broken: IntList): number {
  const { boundaries, images, tail } = table;
  let lowest = 0;
  for (let start = from === 0 ? 0 : boundaries.after(from - 1), end = 0; start < to; start = end) {
    end = boundaries.after(start);
    const offset = table.offsetOf(start, end);
    const copyEnd = end - start > 1 ? end - tail : start;
    if (copyEnd < end && nodes[2 * copyEnd + 1] < ROOT) nodes[2 * copyEnd + 1] = ROOT;
    // The differences are gathered without a branch, so that the cache misses of several phrases overlap.
    let faults = copyEnd < end ? nodes[2 * copyEnd + 1] ^ ROOT : 0;
    for (let at = start; at < copyEnd; at++) {
      const parent = images.parentFor(at + offset);
      faults |= (nodes[2 * at + 1] ^ parent) | ((nodes[2 * at] - nodes[2 * parent] - 1) >> 31);
    }
    lowest = Math.min(lowest, nodes[2 * end - 2]);
    if (faults !== 0) broken.push(start);
  }
  return lowest;
}

/**
 * Cuts all broken phrases, which leaves a sound forest, and links each again: to its old source if that closes no
 * cycle, as it mostly does not, or to another one, or as several phrases. No other thread may be taking steps.
 */
export function mend(editor: Editor, sources: Sources, broken: Int32Array): void {
  const { table, forest } = editor;
  const ends = broken.map((start) => table.boundaries.after(start));
  const offsets = broken.map((start, at) => table.offsetOf(start, ends[at]));
  for (const [at, start] of broken.entries()) {
    editor.release(start, ends[at]);
    forest.cut(start, ends[at]);
  }
  for (const [at, start] of broken.entries()) {
    const end = ends[at];
    if (end - start === 1) continue;
    if ((offsets[at] !== UNLINKED && editor.attach(start, end, offsets[at])) || sources.find(start, end)) continue;
    for (let from = start; from < end; ) {
      const next = sources.takeLongest(from, table.boundaries.after(from), from + 1);
      if (next === NONE) editor.split(from + 1);
      from = next === NONE ? from + 1 : next;
    }
  }
}
