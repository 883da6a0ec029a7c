import { allocateIndex, type IndexBuffers, REACH_OVERFLOW, REACH_SHIFT, TextIndex } from "../suffix/text-index.js";
import type { ImageTable } from "./images.js";
import { Images } from "./images.js";
import { Interiors } from "./interiors.js";
import type { KernelShape } from "./shape.js";

/** The kernel's symbols in the memory of an index, which is still to be built. */
export function allocateKernelIndex(text: Uint8Array, shape: KernelShape): IndexBuffers {
  const { count, starts, ends, places, kernelLength } = new Interiors(shape);
  const bytes = new Uint8Array(new SharedArrayBuffer(kernelLength));
  for (let interior = 0; interior <= count; interior++) {
    const from = interior > 0 ? ends[interior - 1] : 0;
    const to = interior < count ? starts[interior] : text.length;
    bytes.set(text.subarray(from, to), interior > 0 ? places[interior - 1] + 1 : 0);
  }
  // The interiors get a byte that the text lacks, and if there is none the symbols take 16 bits.
  const seen = new Uint8Array(257);
  for (let place = 0; place < kernelLength; place++) seen[bytes[place]] = 1;
  const separator = seen.indexOf(0);
  const wide = separator > 255 ? new SharedArrayBuffer(2 * kernelLength) : undefined;
  const symbols = wide === undefined ? bytes : new Uint16Array(wide);
  if (wide !== undefined) symbols.set(bytes);
  for (let interior = 0; interior < count; interior++) symbols[places[interior]] = separator;
  return { ...allocateIndex(bytes), separator, wideSymbols: wide };
}

/** An index whose `reach` also counts the phrases that can copy from an image, once `addImageReach` has run. */
export class KernelIndex extends TextIndex {
  readonly images: Images;

  constructor(buffers: IndexBuffers, images: ImageTable) {
    super(buffers);
    this.images = new Images(images);
  }

  addImageReach(): void {
    const { reachBase, reachStep, images, length } = this;
    const block = new Int32Array(1 << REACH_SHIFT);
    for (let from = 0; from < length; from += block.length) {
      const count = Math.min(block.length, length + 1 - from);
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

/** What chains work on: a whole text or a kernel. */
export function openIndex(buffers: IndexBuffers | KernelBuffers): TextIndex {
  return "shape" in buffers ? new KernelIndex(buffers.index, buffers.images) : new TextIndex(buffers);
}

export function openKernel({ shape, index, images }: KernelBuffers): Kernel {
  return { shape, interiors: new Interiors(shape), index: new KernelIndex(index, images), images };
}
