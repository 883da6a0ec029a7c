import type { Scheme } from "../scheme/scheme.js";
import { copyLength, tailOf } from "../scheme/scheme.js";
import { IntList } from "../support/int-list.js";
import { sharedCopy } from "../support/shared-memory.js";

/** Disjoint stretches [start, end) of a text, in order, each equal to the stretch at its offset. They close no cycle. */
export interface Copies {
  starts: Int32Array;
  ends: Int32Array;
  offsets: Int32Array;
}

/** Collects copies from left to right. */
export class CopyList {
  private readonly starts = new IntList();
  private readonly ends = new IntList();
  private readonly offsets = new IntList();

  add(start: number, end: number, offset: number): void {
    this.starts.push(start);
    this.ends.push(end);
    this.offsets.push(offset);
  }

  /** The offset of the copy that holds a position, or 0. */
  offsetAt(position: number): number {
    let low = 0;
    for (let high = this.ends.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.ends.items[middle] <= position) low = middle + 1;
      else high = middle;
    }
    return low < this.ends.length && this.starts.items[low] <= position ? this.offsets.items[low] : 0;
  }

  finish(): Copies {
    const [starts, ends, offsets] = [this.starts, this.ends, this.offsets].map((list) => sharedCopy(list.view()));
    return { starts, ends, offsets };
  }
}

export function copiesOf(scheme: Scheme): Copies {
  const list = new CopyList();
  for (let phrase = 0; phrase < scheme.size; phrase++) {
    const start = scheme.starts[phrase];
    const length = copyLength(scheme, phrase);
    if (length + tailOf(scheme.model) > 1) list.add(start, start + length, scheme.sources[phrase] - start);
  }
  return list.finish();
}

export function copiesOfAtLeast({ starts, ends, offsets }: Copies, length: number): Copies {
  const list = new CopyList();
  for (let copy = 0; copy < starts.length; copy++) {
    if (ends[copy] - starts[copy] >= length) list.add(starts[copy], ends[copy], offsets[copy]);
  }
  return list.finish();
}
