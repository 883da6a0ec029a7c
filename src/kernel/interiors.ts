import { copiesOfAtLeast } from "../scheme/copies.js";
import type { IntList } from "../support/int-list.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import type { KernelShape } from "./shape.js";

export const IN_INTERIOR = -1;

/**
 * The interiors of the long copies: their bytes that lie more than the margin from both ends. The kernel is the text
 * with one symbol in place of each interior, and this maps positions between the two.
 */
export class Interiors {
  readonly count: number;
  readonly kernelLength: number;
  readonly margin: number;
  /** Interior i is [starts[i], ends[i]) in the text, and position `places[i]` in the kernel. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly places: Int32Array;
  readonly offsets: Int32Array;
  private readonly textLength: number;
  private readonly byStart: SortedLookup;
  private readonly byPlace: SortedLookup;

  constructor({ textLength, margin, copies: all, long }: KernelShape) {
    const copies = copiesOfAtLeast(all, long);
    this.count = copies.starts.length;
    this.margin = margin;
    this.textLength = textLength;
    this.offsets = copies.offsets;
    this.starts = copies.starts.map((start) => start + margin);
    this.ends = copies.ends.map((end) => end - margin);
    this.places = new Int32Array(this.count);
    let dropped = 0;
    for (let interior = 0; interior < this.count; interior++) {
      this.places[interior] = this.starts[interior] - dropped;
      dropped += this.ends[interior] - this.starts[interior] - 1;
    }
    this.kernelLength = textLength - dropped;
    this.byStart = new SortedLookup(this.starts, textLength + 1);
    this.byPlace = new SortedLookup(this.places, this.kernelLength + 1);
  }

  /** The last interior that starts at or before a position of the text, or -1. */
  lastStartedBy(position: number): number {
    return this.byStart.lastUpTo(position);
  }

  /** The last interior that lies before a position of the kernel, or -1. */
  lastBefore(place: number): number {
    return place === 0 ? -1 : this.byPlace.lastUpTo(place - 1);
  }

  /** An interior's own symbol stands for its first byte. */
  toText(place: number): number {
    const interior = this.lastBefore(place);
    return interior < 0 ? place : this.ends[interior] + (place - this.places[interior] - 1);
  }

  /** IN_INTERIOR for a position that the kernel lacks. */
  toKernel(position: number): number {
    const interior = this.lastStartedBy(position);
    if (interior < 0) return position;
    return position < this.ends[interior] ? IN_INTERIOR : this.places[interior] + 1 + (position - this.ends[interior]);
  }

  /** The long copy that holds all of the `length` bytes from `position` on, or -1. They must be no more than the margin. */
  copyHolding(position: number, length: number): number {
    const copy = this.lastStartedBy(Math.min(position + this.margin, this.textLength));
    return copy >= 0 && position + length <= this.ends[copy] + this.margin ? copy : -1;
  }

  /** Where in the kernel those bytes occur. Outside the long copies they touch no interior, so copies are followed to there. */
  locate(position: number, length: number): number {
    const { starts, ends, offsets, margin } = this;
    let at = position;
    for (let copy = this.copyHolding(at, length); copy >= 0; copy = this.copyHolding(at, length)) {
      const offset = offsets[copy];
      const room = offset < 0 ? at - starts[copy] + margin : ends[copy] + margin - length - at;
      at += offset * (1 + Math.floor(room / Math.abs(offset)));
    }
    return this.toKernel(at);
  }

  /** For each of `length` positions of the text from `from` on, appends the place that `trace` finds. */
  resolve(from: number, length: number, into: IntList): void {
    this.trace(from, length, (place, width) => {
      for (let lane = 0; lane < width; lane++) into.push(place + lane);
    });
  }

  /**
   * Follows `length` positions of the text through interiors, each to the first place of the kernel that it meets.
   * Neighbours mostly take the same way, so they are followed and told together, with the interiors that they have passed.
   */
  trace(from: number, length: number, visit: (place: number, width: number, hops: number) => void): void {
    const { starts, ends, offsets, count } = this;
    for (let done = 0; done < length; ) {
      let position = from + done;
      let width = length - done;
      let hops = 0;
      let interior = this.lastStartedBy(position);
      for (; interior >= 0 && position < ends[interior]; interior = this.lastStartedBy(position)) {
        const offset = offsets[interior];
        hops++;
        width = Math.min(width, ends[interior] - position);
        // A copy that overlaps its source is crossed in one go.
        const room = offset < 0 ? position - starts[interior] : ends[interior] - position - width;
        position += room < Math.abs(offset) ? offset : offset * (1 + Math.floor(room / Math.abs(offset)));
      }
      if (interior + 1 < count) width = Math.min(width, starts[interior + 1] - position);
      visit(this.toKernel(position), width, hops);
      done += width;
    }
  }
}
