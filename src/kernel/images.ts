import { IntList } from "../support/int-list.js";
import { LongMatches } from "../support/long-matches.js";
import { sharedCopy, sharedIntegers } from "../support/shared-memory.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import type { Symbols } from "../support/symbols.js";
import { Interiors } from "./interiors.js";
import type { KernelShape } from "./shape.js";

/**
 * The source of a long copy is not a stretch of the kernel, so it gets an *image*: made-up positions past the kernel's
 * end, each standing for one byte of the source. The copy is then a phrase with an offset like any other. A link to
 * the image counts as a link to the first position of the kernel on that byte's path, which is fixed, since
 * interiors keep their sources. So the text has a cycle exactly if the kernel has one.
 */
export interface ImageTable {
  /** The first made-up position. The one before it is a root, under which the interiors' own symbols hang. */
  first: number;
  /** Image i lets the kernel's positions [lows[i], highs[i]) copy from the made-up positions from `bases[i]` on. */
  lows: Int32Array;
  highs: Int32Array;
  bases: Int32Array;
  /** The offsets in the text that the images stand for. */
  offsets: Int32Array;
  /** The images that no other one holds, in order. A phrase looks for a source among these. */
  outermost: Int32Array;
  /** For each copy of the kernel's shape, where it copies from: in an image, or in the kernel. */
  sources: Int32Array;
  /** What each made-up position counts as; GAP between two images. */
  parents: Int32Array;
}

const GAP = -1;

/**
 * Every long copy gets an image, and so does a shorter one whose source does not lead to one stretch of the kernel.
 * An image goes on to both sides while the text matches: up to the next interior, or for a shorter copy by the margin.
 */
export function buildImages(text: Symbols, shape: KernelShape): ImageTable {
  const { copies, long, margin } = shape;
  const interiors = new Interiors(shape);
  const matches = new LongMatches(text);
  const first = interiors.kernelLength + 2;
  const sources = sharedIntegers(copies.starts.length);
  const [lows, highs, bases, offsets, parents] = Array.from({ length: 5 }, () => new IntList());
  const addParents = (from: number, to: number, offset: number): void =>
    interiors.resolve(from + offset, to - from, parents);
  parents.push(GAP);
  for (let copy = 0; copy < sources.length; copy++) {
    const [start, end, offset] = [copies.starts[copy], copies.ends[copy], copies.offsets[copy]];
    const base = parents.length;
    const isLong = end - start >= long;
    if (!isLong) {
      addParents(start, end, offset);
      sources[copy] = parents.items[base];
      const isOneStretch = isConsecutive(parents, base);
      parents.length = base;
      if (isOneStretch) continue;
    }
    const previous = interiors.lastStartedBy(start);
    const next = previous + (isLong ? 2 : 1);
    const most = isLong ? text.length : margin;
    const roomBefore = start - (previous < 0 ? 0 : interiors.ends[previous]);
    const roomAfter = (next < interiors.count ? interiors.starts[next] : text.length) - end;
    const low = start - matches.backwards(start, start + offset, Math.min(most, roomBefore));
    const high = end + matches.forwards(end, end + offset, Math.min(most, roomAfter));
    if (isLong) {
      addParents(low, start + margin, offset);
      parents.push(first - 1);
      addParents(end - margin, high, offset);
    } else addParents(low, high, offset);
    lows.push(interiors.toKernel(low));
    highs.push(interiors.toKernel(high - 1) + 1);
    bases.push(first + base);
    offsets.push(offset);
    sources[copy] = first + base + (start - low);
    parents.push(GAP);
  }
  return {
    first,
    lows: sharedCopy(lows.view()),
    highs: sharedCopy(highs.view()),
    bases: sharedCopy(bases.view()),
    offsets: sharedCopy(offsets.view()),
    outermost: outermost(lows.view(), highs.view()),
    sources,
    parents: sharedCopy(parents.view()),
  };
}

function isConsecutive({ items, length }: IntList, from: number): boolean {
  for (let at = from + 1; at < length; at++) if (items[at] !== items[at - 1] + 1) return false;
  return true;
}

function outermost(lows: Int32Array, highs: Int32Array): Int32Array {
  const kept = new IntList();
  for (let image = 0; image < lows.length; image++) {
    if (kept.length > 0 && highs[image] <= highs[kept.items[kept.length - 1]]) continue;
    while (kept.length > 0 && lows[image] <= lows[kept.items[kept.length - 1]]) kept.pop();
    kept.push(image);
  }
  return sharedCopy(kept.view());
}

/** The questions that a chain asks about images. A whole text has none. */
export class Images {
  readonly count: number;
  readonly first: number;
  readonly parents: Int32Array;
  private readonly table: ImageTable;
  private readonly byLow: SortedLookup;

  constructor(table: ImageTable) {
    this.count = table.bases.length;
    this.first = table.first;
    this.parents = table.parents;
    this.table = table;
    this.byLow = new SortedLookup(
      table.outermost.map((image) => table.lows[image]),
      table.first,
    );
  }

  static none(textLength: number): Images {
    const [lows, highs, bases, offsets, outermost, sources, parents] = new Array(7).fill(new Int32Array(0));
    return new Images({ first: textLength + 2, lows, highs, bases, offsets, outermost, sources, parents });
  }

  /** The position that a link to `source` counts as. */
  parentFor(source: number): number {
    return source < this.first ? source : this.parents[source - this.first];
  }

  /** How far a phrase from `start` can go with an image for its source; at most `start` if it cannot. */
  reach(start: number): number {
    const at = this.byLow.lastUpTo(start);
    return at < 0 ? 0 : this.table.highs[this.table.outermost[at]];
  }

  /** The source that goes with `reach`. */
  sourceFor(start: number): number {
    const image = this.table.outermost[this.byLow.lastUpTo(start)];
    return this.table.bases[image] + start - this.table.lows[image];
  }

  /** How many made-up positions of one image there are from `source` on, in steps of 1 or -1; at most `most`. */
  extent(source: number, step: number, most: number): number {
    let length = 0;
    while (length < most && this.parents[source - this.first + step * length] !== GAP) length++;
    return length;
  }

  /** Whether a position of the kernel is an interior's own symbol. */
  isInterior(place: number): boolean {
    return this.reach(place) > place && this.parentFor(this.sourceFor(place)) === this.first - 1;
  }
}
