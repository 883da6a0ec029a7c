import type { Images } from "../../kernel/images.js";
import type { Scheme } from "../../scheme/scheme.js";
import { copyLength } from "../../scheme/scheme.js";
import { IntList } from "../../support/int-list.js";

export const ROOT = -1;
export const LOWEST_TIER = -(2 ** 30);
const WIDEST_GAP = 256;

/** The room to leave between a child's tier and its parent's, such that a chain through all positions still fits. */
export function tierGap(positions: number): number {
  return Math.max(1, Math.min(WIDEST_GAP, Math.floor(-LOWEST_TIER / (2 * positions))));
}

/** The tiers of a text of this length: one for each position, the end marker, and the root of a kernel's interiors. */
export function tierCount(length: number): number {
  return length + 2;
}

/** Stands for the tier of a copied position until that is known. */
const UNKNOWN = -1;

/** Gives each position a tier from its depth in the forest, with its parent beside it. */
export function fillTiersAndParents(scheme: Scheme, images: Images, nodes: Int32Array): void {
  notePhrases(scheme, images, nodes, 0, scheme.size);
  settleTiers(nodes, scheme.starts[scheme.size], 0, scheme.length);
}

/** Notes the parents in the phrases [first, last). */
export function notePhrases(scheme: Scheme, images: Images, nodes: Int32Array, first: number, last: number): void {
  for (let phrase = first; phrase < last; phrase++) {
    const start = scheme.starts[phrase];
    const offset = scheme.sources[phrase] - start;
    const copyEnd = start + copyLength(scheme, phrase);
    for (let position = start; position < copyEnd; position++) {
      nodes[2 * position] = UNKNOWN;
      nodes[2 * position + 1] = images.parentFor(position + offset);
    }
    if (copyEnd < scheme.starts[phrase + 1]) noteRoot(nodes, copyEnd);
  }
  if (last === scheme.size) noteRoot(nodes, images.first - 1);
}

function noteRoot(nodes: Int32Array, position: number): void {
  nodes[2 * position] = 0;
  nodes[2 * position + 1] = ROOT;
}

/** Works out the tiers of [from, to), and of the positions that they stem from. Threads that meet write the same. */
export function settleTiers(nodes: Int32Array, end: number, from: number, to: number): void {
  const gap = tierGap(end);
  const path = new IntList();
  for (let position = from; position < to; position++) {
    let at = position;
    for (; nodes[2 * at] === UNKNOWN; at = nodes[2 * at + 1]) path.push(at);
    for (let tier = nodes[2 * at] + gap; path.length > 0; tier += gap) nodes[2 * path.pop()] = tier;
  }
}
