import { type Copies, copiesOfAtLeast } from "../scheme/copies.js";
import type { Scheme } from "../scheme/scheme.js";
import { IntList } from "../support/int-list.js";

/**
 * In times of the length of a match by chance: the shortest copy that passes on its source's columns, how far from the
 * running column those may lie, and how much of such copies must agree for a jump beyond that.
 */
const LENGTHS = { long: 1.6, slack: 6, support: 20 };
/** The long copies that are looked at for that agreement. */
const MOST_WITNESSES = 24;
/** In a collection over half of the phrases are matches by chance, so this share of them is at most as long as one. */
const CHANCE_SHARE = 1 / 3;
/** Aligned copies a segment, below which lockstep has not paid on any text. A kernel keeps its long copies, and so has less to gain. */
const LEAST_PER_SEGMENT = { text: 4, kernel: 20 };
const LONGEST_CHANCE = 1023;

/**
 * A rough alignment of the members of a collection, found without knowing where they begin. Positions that correspond
 * get equal *columns*. A *segment* begins wherever the columns jump back: at a member, or at a piece that has moved.
 */
export interface Columns {
  /** Where each segment begins, from 0 on. */
  segments: Int32Array;
  /** From `places[i]` up to the next place, the column of a position is that position plus `shifts[i]`. */
  places: Int32Array;
  shifts: Int32Array;
  /** The copies that have passed on their source's columns. */
  aligned: number;
  /** How long a match gets by chance. */
  chance: number;
}

/** Reads the columns from copies whose sources all lie to the left, such as those of LZ77. */
export function columnsOf(copies: Copies, chance: number): Columns {
  return new Aligner(copies, chance).align();
}

/** Whether lockstep may beat LZRR. Each segment costs a part of a phrase, and each aligned copy may save one. */
export function isPromising({ segments, aligned }: Columns, on: keyof typeof LEAST_PER_SEGMENT): boolean {
  return segments.length > 1 && aligned > LEAST_PER_SEGMENT[on] * segments.length;
}

/** How long a match gets by chance, going by any greedy parse. */
export function chanceLength({ starts, size }: Scheme): number {
  const counts = new Int32Array(LONGEST_CHANCE + 1);
  for (let phrase = 0; phrase < size; phrase++) counts[Math.min(LONGEST_CHANCE, starts[phrase + 1] - starts[phrase])]++;
  let length = 1;
  for (let seen = counts[1]; seen < CHANCE_SHARE * size; ) seen += counts[++length];
  return length;
}

class Aligner {
  private readonly copies: Copies;
  private readonly chance: number;
  private readonly long: number;
  private readonly slack: number;
  private readonly places = new IntList();
  private readonly shifts = new IntList();

  constructor(copies: Copies, chance: number) {
    this.chance = chance;
    this.long = Math.max(2, Math.round(LENGTHS.long * chance));
    this.slack = LENGTHS.slack * chance;
    this.copies = copiesOfAtLeast(copies, this.long);
    this.places.push(0);
    this.shifts.push(0);
  }

  /** A long copy takes its source's columns, unless those are a lone jump. All else gets the next columns. */
  align(): Columns {
    const { slack, places, shifts, chance } = this;
    const { starts, ends, offsets } = this.copies;
    const segments = new IntList();
    segments.push(0);
    let aligned = 0;
    for (let copy = 0, running = 0; copy < starts.length; copy++) {
      const [start, last] = [starts[copy], ends[copy] - 1];
      const passed = this.shiftOf(copy, start);
      if (!(Math.abs(passed - running) <= slack || this.isSupported(copy, passed, running))) continue;
      aligned++;
      if (passed < running - slack && segments.items[segments.length - 1] < start) segments.push(start);
      // The source may hold an insertion, or even run on into the next member.
      running = offsets[copy] + this.shiftAt(last + offsets[copy]);
      if (last + running < start + passed - slack) segments.push(last);
      this.shiftFrom(start, passed);
      this.shiftFrom(last, running);
    }
    return { segments: segments.toArray(), places: places.toArray(), shifts: shifts.toArray(), aligned, chance };
  }

  private shiftFrom(position: number, shift: number): void {
    if (shift === this.shifts.items[this.shifts.length - 1]) return;
    this.places.push(position);
    this.shifts.push(shift);
  }

  private shiftAt(position: number): number {
    const { items } = this.places;
    let low = 0;
    for (let high = this.places.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (items[middle] <= position) low = middle;
      else high = middle - 1;
    }
    return this.shifts.items[low];
  }

  /** What a copy would take over. NaN for a run, and if its source has no columns yet, as only those before `known` have. */
  private shiftOf(copy: number, known: number): number {
    const { starts, ends, offsets } = this.copies;
    const source = starts[copy] + offsets[copy];
    const isUsable = source + this.long <= known && ends[copy] + offsets[copy] <= starts[copy];
    return isUsable ? offsets[copy] + this.shiftAt(source) : Number.NaN;
  }

  /** Whether the next long copies agree with a jump, and more of them than with the running columns. */
  private isSupported(first: number, shift: number, running: number): boolean {
    if (Number.isNaN(shift)) return false;
    const { starts, ends } = this.copies;
    let [agreeing, against] = [0, 0];
    for (let copy = first; copy < Math.min(starts.length, first + MOST_WITNESSES); copy++) {
      const other = this.shiftOf(copy, starts[first]);
      if (Math.abs(other - shift) <= this.slack) agreeing += ends[copy] - starts[copy];
      else if (Math.abs(other - running) <= this.slack) against += ends[copy] - starts[copy];
    }
    return agreeing >= Math.max(against, LENGTHS.support * this.chance);
  }
}
