import { IntList } from "../../support/int-list.js";
import { sharedIntegers } from "../../support/shared-memory.js";

/** Positions are claimed in blocks of 2^7: whole words of the boundaries, and few enough phrases for conflicts to be rare. */
const BLOCK_SHIFT = 7;
const FREE = 0;

export function allocateClaims(end: number): Int32Array {
  return sharedIntegers((end >> BLOCK_SHIFT) + 1);
}

/** One thread's claims on the blocks of a text. It never waits for one, so a thread that stands still holds up no other. */
export class Claims {
  private readonly owners: Int32Array;
  private readonly self: number;
  private readonly held = new IntList();

  constructor(owners: Int32Array, member: number) {
    this.owners = owners;
    this.self = member + 1;
  }

  /** Claims the block of a position. False if another thread has it. */
  take(position: number): boolean {
    const block = position >> BLOCK_SHIFT;
    const owner = this.owners[block];
    if (owner === this.self) return true;
    if (owner !== FREE || Atomics.compareExchange(this.owners, block, FREE, this.self) !== FREE) return false;
    this.held.push(block);
    return true;
  }

  releaseAll(): void {
    while (this.held.length > 0) Atomics.store(this.owners, this.held.pop(), FREE);
  }
}
