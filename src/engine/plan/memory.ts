import type { ForestKind } from "../../anneal/forests/forest.js";
import { availableMemory } from "../../support/memory.js";
import { BYTES } from "./costs.js";

/** The model of a search's memory. Whatever asks whether something fits adds it up here. */

/** What the model needs to know of a level. */
export interface Footprint {
  readonly kind: string;
  readonly length: number;
  /** Once it is built, without chains. */
  readonly bytes: number;
}

/** Chains of about `size` phrases on a level. */
export interface Occupancy {
  level: Footprint;
  size: number;
  chains: number;
  forest: ForestKind;
}

/** What a caller has allowed; or else what is available, less what the threads and a side thread are going to take. It may be below 0. */
export function memoryBesideThreads(threads: number, allowed?: number): number {
  return allowed ?? availableMemory() - BYTES.thread * (threads + 1);
}

export function chainBytes({ level, size, chains, forest }: Occupancy): number {
  return chains * (BYTES.forest[forest] * level.length + BYTES.perPhrase * size + BYTES.perChain);
}

export class Memory {
  /** The levels that stay built wherever the chains are. */
  kept: Footprint[] = [];
  /** What the proof has been promised. */
  proofBytes = 0;

  constructor(
    public total: number,
    private readonly textLength: number,
    private readonly maxHeight?: number,
  ) {}

  /** All that the search then holds. */
  bytesWith(occupancy: Occupancy): number {
    const { textLength, maxHeight } = this;
    const levels = [...new Set([...this.kept, occupancy.level])].reduce((sum, { bytes }) => sum + bytes, 0);
    const beside = occupancy.level.kind === "whole" ? 0 : BYTES.perTextSymbol;
    // A check of the limit finds the heights of all positions.
    const heights = maxHeight === undefined ? 0 : maxHeight < 255 ? 1 : 2;
    return levels + (beside + heights) * textLength + this.proofBytes + chainBytes(occupancy);
  }
}
