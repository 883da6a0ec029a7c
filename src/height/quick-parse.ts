import { toTerminated } from "../scheme/convert.js";
import type { Copies } from "../scheme/copies.js";
import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import type { Symbols } from "../support/symbols.js";

/** A source is the last place that begins with the same so many symbols. The longer window suits a small alphabet. */
const WINDOWS = [9, 3];
const TABLE_BITS = 20;
const GOLDEN = 0x9e3779b1 | 0;
const MOST_HOPS = 250;

/**
 * A scheme around the copies that needs no index, for when the time has run out. The gaps copy only from each other,
 * greedily and with at most `hops` hops. As in the parse of the gaps, the height that a phrase may have rises slowly.
 */
export function quickParse(text: Symbols, { starts, ends, offsets }: Copies, model: Model, hops: number): Scheme {
  const builder = new SchemeBuilder(text, "classic");
  const total = starts.reduce((length, start, copy) => length - (ends[copy] - start), text.length);
  const gaps = new GapCopier(text, Math.min(hops, MOST_HOPS), total);
  for (let copy = 0; copy <= starts.length; copy++) {
    gaps.parseUpTo(builder, starts[copy] ?? text.length);
    if (copy < starts.length) builder.add(starts[copy] + offsets[copy], ends[copy] - starts[copy]);
  }
  return model === "classic" ? builder.finish() : toTerminated(builder.finish(), text);
}

class GapCopier {
  private readonly text: Symbols;
  private readonly hops: number;
  private readonly total: number;
  /** One more than the height of each parsed position of a gap, and 0 for all others. */
  private readonly heights: Uint8Array;
  /** For each window, by its hash. */
  private readonly latest = new Int32Array(WINDOWS.length << TABLE_BITS);
  private parsed = 0;

  constructor(text: Symbols, hops: number, total: number) {
    this.text = text;
    this.hops = hops;
    this.total = total;
    this.heights = new Uint8Array(text.length);
  }

  parseUpTo(builder: SchemeBuilder, end: number): void {
    const { heights, latest, hops } = this;
    for (let start = builder.position; start < end; start = builder.position) {
      const highest = Math.min(hops, 1 + Math.floor(hops * Math.sqrt(this.parsed / this.total)));
      let [source, length] = [NO_SOURCE, 1];
      for (let window = 0; window < WINDOWS.length && length < WINDOWS[0]; window++) {
        const other = latest[this.slotOf(start, window)];
        const matched = this.match(start, end, other, highest);
        if (matched > length) [source, length] = [other, matched];
      }
      builder.add(source, length);
      for (let at = 0; at < length; at++) {
        heights[start + at] = source === NO_SOURCE ? 1 : 1 + heights[source + (at % (start - source))];
        if (heights[start + at] > highest) continue;
        for (let window = 0; window < WINDOWS.length; window++) latest[this.slotOf(start + at, window)] = start + at;
      }
      this.parsed += length;
    }
  }

  /** A copy that has reached its own start goes on in the same hop. */
  private match(start: number, end: number, source: number, highest: number): number {
    const { text, heights } = this;
    let length = 0;
    for (; source < start && start + length < end && text[source + length] === text[start + length]; length++) {
      if (source + length < start && (heights[source + length] === 0 || heights[source + length] > highest)) break;
    }
    return length;
  }

  private slotOf(position: number, window: number): number {
    const { text } = this;
    let hash = 0;
    for (let at = position, end = Math.min(text.length, position + WINDOWS[window]); at < end; at++)
      hash = Math.imul(hash + text[at] + 1, GOLDEN);
    return (window << TABLE_BITS) + (hash >>> (32 - TABLE_BITS));
  }
}
