import { kernelSimpleBound } from "../../bound/on-kernel.js";
import type { LowerBound } from "../../bound/simple-bounds.js";
import type { Chunks } from "../../kernel/chunks.js";
import { cutBlock } from "../../kernel/chunks.js";
import type { Copies } from "../../kernel/copies.js";
import type { Side } from "../../kernel/find-copies.js";
import { findCopies } from "../../kernel/find-copies.js";
import { parseKernel, projectCopies } from "../../kernel/first-parse.js";
import type { ImageTable } from "../../kernel/images.js";
import { buildImages } from "../../kernel/images.js";
import type { KernelBuffers } from "../../kernel/kernel-index.js";
import { allocateKernelIndex, KernelIndex, openKernel } from "../../kernel/kernel-index.js";
import { lz77ByKernel } from "../../kernel/lz77.js";
import type { KernelShape } from "../../kernel/shape.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { TextIndex } from "../../suffix/text-index.js";

/** A kernel without its images, which a bound and LZ77 do not need. */
export type KernelIndexBuffers = Omit<KernelBuffers, "images">;

/** A pool thread's work on a kernel, in the order in which one is built. */
export class KernelHost {
  cutChunks(text: Uint8Array, chunks: Chunks, firstBlock: number, lastBlock: number): void {
    for (let block = firstBlock; block < lastBlock; block++) cutBlock(text, chunks, block);
  }

  findCopies(text: Uint8Array, chunks: Chunks, side: Side): Copies {
    return findCopies(text, chunks, side);
  }

  allocateIndex(text: Uint8Array, shape: KernelShape): IndexBuffers {
    return allocateKernelIndex(text, shape);
  }

  buildImages(text: Uint8Array, shape: KernelShape): ImageTable {
    return buildImages(text, shape);
  }

  addImageReach({ index, images }: KernelBuffers): void {
    new KernelIndex(index, images).addImageReach();
  }

  parse(kernel: KernelBuffers, model: Model): Scheme {
    return parseKernel(openKernel(kernel), model);
  }

  projectCopies(kernel: KernelBuffers, model: Model): Scheme {
    return projectCopies(openKernel(kernel), model);
  }

  simpleBound({ index, shape }: KernelIndexBuffers, model: Model): LowerBound {
    return kernelSimpleBound(new TextIndex(index), shape, model);
  }

  lz77(text: Uint8Array, { shape, index }: KernelIndexBuffers, model: Model): Scheme {
    return lz77ByKernel(text, shape, new TextIndex(index), model);
  }
}
