import { allocateIndex, type IndexBuffers, REACH_OVERFLOW, REACH_SHIFT, TextIndex } from "../suffix/text-index.js";
import { greatestOf, type Symbols, sharedSymbols } from "../support/symbols.js";
import type { ImageTable } from "./images.js";
import { Images } from "./images.js";
import { Interiors } from "./interiors.js";
import type { KernelShape } from "./shape.js";

/** The kernel's symbols in the memory of an index, which is still to be built. */
export function allocateKernelIndex(text: Symbols, shape: KernelShape): IndexBuffers {
  const { count, starts, ends, places, kernelLength } = new Interiors(shape);
  const kept = Array.from({ length: count + 1 }, (_, interior) => interior);
  const stretch = (interior: number): Symbols =>
    text.subarray(interior > 0 ? ends[interior - 1] : 0, interior < count ? starts[interior] : text.length);
  // The interiors get a symbol above all others.
  const separator = 1 + kept.reduce((greatest, interior) => Math.max(greatest, greatestOf(stretch(interior))), 0);
  const symbols = sharedSymbols(kernelLength, separator + 1);
  for (const interior of kept) symbols.set(stretch(interior), interior > 0 ? places[interior - 1] + 1 : 0);
  for (const place of places) symbols[place] = separator;
  return { ...allocateIndex(symbols, separator + 1), separator };
}

/** An index whose `reach` also counts the phrases that can copy from an image, once `addImageReach` has run. */
export class KernelIndex extends TextIndex {
  readonly images: Images;

  constructor(buffers: IndexBuffers, images: ImageTable) {
    super(buffers);
    this.images = new Images(images);
  }

  /** Does the blocks of `reachBase` in [first, last). */
  addImageReach(first = 0, last: number = this.reachBase.length): void {
    const { reachBase, reachStep, images, length } = this;
    const block = new Int32Array(1 << REACH_SHIFT);
    for (let from = first << REACH_SHIFT; from < Math.min(length, last << REACH_SHIFT); from += block.length) {
      const count = Math.min(block.length, length + 1 - from);
      // Neither reach ever falls.
      if (images.reach(from + count - 1) <= reachBase[from >> REACH_SHIFT]) continue;
      for (let i = 0; i < count; i++) block[i] = Math.max(this.reach(from + i), images.reach(from + i));
      reachBase[from >> REACH_SHIFT] = block[0];
      for (let i = 0; i < count; i++) reachStep[from + i] = Math.min(block[i] - block[0], REACH_OVERFLOW);
    }
  }

  protected override computeReach(position: number): number {
    return position === this.length ? position : Math.max(super.computeReach(position), this.images.reach(position));
  }
}

export function imagesOf(index: TextIndex): Images {
  return index instanceof KernelIndex ? index.images : Images.none(index.length);
}

/** What gives a kernel's schemes their meaning. */
export interface KernelTables {
  shape: KernelShape;
  images: ImageTable;
}

/** All of a kernel, in shared memory, as it is posted to a thread. */
export interface KernelBuffers extends KernelTables {
  index: IndexBuffers;
}

export interface Kernel {
  shape: KernelShape;
  interiors: Interiors;
  index: KernelIndex;
  images: ImageTable;
}

/** What chains work on: the index of a text or of tokens, or a kernel. */
export type LevelBuffers = IndexBuffers | KernelBuffers;

export function openIndex(buffers: LevelBuffers): TextIndex {
  return "shape" in buffers ? new KernelIndex(buffers.index, buffers.images) : new TextIndex(buffers);
}

export function openKernel({ shape, index, images }: KernelBuffers): Kernel {
  return { shape, interiors: new Interiors(shape), index: new KernelIndex(index, images), images };
}
