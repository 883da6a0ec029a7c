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
    return this.offsetOver(position, position + 1);
  }

  /** The offset of the copy that holds all of [position, end), or 0. */
  offsetOver(position: number, end: number): number {
    let low = 0;
    for (let high = this.ends.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.ends.items[middle] <= position) low = middle + 1;
      else high = middle;
    }
    const holds = low < this.ends.length && this.starts.items[low] <= position && end <= this.ends.items[low];
    return holds ? this.offsets.items[low] : 0;
  }

  addAll({ starts, ends, offsets }: CopyList): void {
    for (let copy = 0; copy < starts.length; copy++)
      this.add(starts.items[copy], ends.items[copy], offsets.items[copy]);
  }

  /** For copies that were added in any order. */
  finishInOrder(): Copies {
    const { starts, ends, offsets } = this.finish();
    const order = Int32Array.from(starts.keys()).sort((a, b) => starts[a] - starts[b]);
    const [first, second, third] = [starts, ends, offsets].map((column) => order.map((copy) => column[copy]));
    return { starts: first, ends: second, offsets: third };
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

/** The copies with at least `distance` positions between them, which the later one gives up. */
export function copiesApart({ starts, ends, offsets }: Copies, distance: number): Copies {
  const list = new CopyList();
  for (const [copy, offset] of offsets.entries())
    list.add(Math.max(starts[copy], copy > 0 ? ends[copy - 1] + distance : 0), ends[copy], offset);
  return list.finish();
}
