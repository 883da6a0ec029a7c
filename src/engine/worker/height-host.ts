import type { ChunkGroups } from "../../height/chunk-groups.js";
import { groupChunks } from "../../height/chunk-groups.js";
import { findGenerations } from "../../height/generations.js";
import { layeredCopies } from "../../height/layered-copies.js";
import { rampOf, treeOf } from "../../height/layers.js";
import { parseWithin } from "../../height/parse-within.js";
import { copiesWithin } from "../../height/trim.js";
import type { Chunks } from "../../kernel/chunks.js";
import type { Copies } from "../../kernel/copies.js";
import { copiesApart } from "../../kernel/copies.js";
import { copiesOnKernel } from "../../kernel/first-parse.js";
import { hopsOf } from "../../kernel/hops.js";
import type { KernelBuffers } from "../../kernel/kernel-index.js";
import { openKernel } from "../../kernel/kernel-index.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import { tailOf } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { TextIndex } from "../../suffix/text-index.js";
import type { Layering } from "../plan/layerings.js";

export interface Generations {
  groups: ChunkGroups;
  starts: number[];
}

/** A pool thread's work on first parses under a limit on the height. */
export class HeightHost {
  generations(text: Uint8Array, chunks: Chunks): Generations {
    const groups = groupChunks(chunks);
    return { groups, starts: findGenerations(text, groups) };
  }

  layeredCopies(text: Uint8Array, { groups, starts }: Generations, { kind, layers }: Layering): Copies {
    const blocks = kind === "tree" ? treeOf(starts, text.length, layers) : rampOf(text.length, layers);
    return layeredCopies(text, groups, blocks);
  }

  copiesWithin(scheme: Scheme, maxHeight: number): ReturnType<typeof copiesWithin> {
    return copiesWithin(scheme, maxHeight);
  }

  /** Around the copies of the kernel's shape. */
  parseKernel(buffers: KernelBuffers, model: Model, maxHeight: number): Scheme {
    const kernel = openKernel(buffers);
    const hops = hopsOf(buffers, maxHeight);
    return parseWithin(kernel.index, copiesOnKernel(kernel, model), model, { maxHeight, hops });
  }

  /** Of a whole text or of tokens. */
  parse(index: IndexBuffers, copies: Copies, model: Model, maxHeight: number): Scheme {
    return parseWithin(new TextIndex(index), copiesApart(copies, tailOf(model)), model, { maxHeight });
  }
}
