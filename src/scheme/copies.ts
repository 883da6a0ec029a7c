import { IntList } from "../support/int-list.js";
import { RankedBits } from "../support/ranked-bits.js";
import { sharedCopy } from "../support/shared-memory.js";
import type { Symbols } from "../support/symbols.js";
import type { Scheme } from "./scheme.js";
import { copyLength, type Model, SchemeBuilder, tailOf } from "./scheme.js";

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
    const starts = this.starts.view();
    const ranks = new RankedBits(starts.reduce((greatest, start) => Math.max(greatest, start), 0));
    for (const start of starts) ranks.set(start);
    ranks.seal();
    const [first, second, third] = [this.starts, this.ends, this.offsets].map(({ items }) => {
      const column = new Int32Array(starts.length);
      for (let copy = 0; copy < starts.length; copy++) column[ranks.countUpTo(starts[copy]) - 1] = items[copy];
      return column;
    });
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

/** The scheme whose phrases are the copies of both lists, with explicit symbols between them. */
export function schemeOfCopies(
  text: Symbols,
  model: Model,
  first: Copies,
  second: Copies = new CopyList().finish(),
): Scheme {
  const builder = new SchemeBuilder(text, model);
  const add = ({ starts, ends, offsets }: Copies, copy: number): void => {
    builder.explicitUpTo(starts[copy]);
    builder.add(starts[copy] + offsets[copy], ends[copy] - starts[copy]);
  };
  for (let one = 0, other = 0; one < first.starts.length || other < second.starts.length; ) {
    if (other === second.starts.length || (one < first.starts.length && first.starts[one] < second.starts[other]))
      add(first, one++);
    else add(second, other++);
  }
  builder.explicitUpTo(text.length);
  return builder.finish();
}
