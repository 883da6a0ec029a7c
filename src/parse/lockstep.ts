import { type Copies, CopyList, copiesOf, schemeOfCopies } from "../scheme/copies.js";
import { type Model, NO_SOURCE, type Scheme, tailOf } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { IntList } from "../support/int-list.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import type { ShouldStop } from "../support/stop.js";
import { type Columns, chanceLength, columnsOf } from "./columns.js";
import { LongestCopies } from "./longest-copies.js";
import { lz77 } from "./lz77.js";
import { StretchQueue } from "./stretch-queue.js";

/** What a copy that ends too soon costs later, in phrases. A terminated phrase passes a difference for half of that. */
const BREAK_COST = { classic: 2, terminated: 1 };
/** The stretches that may give way to each other in a row. */
const MOST_GIVING_WAY = 4;

/**
 * The lockstep parse: all members of a collection side by side, so that they take turns at being the source.
 * Where that does not beat LZ77, it is LZ77. Throws `Stopped` when told to stop.
 */
export function lockstep(
  index: TextIndex,
  model: Model,
  shouldStop?: ShouldStop,
  greedy: Scheme = lz77(index, model),
  columns: Columns = columnsOfParse(greedy),
): Scheme {
  const copies = new LongestCopies(index, { tail: tailOf(model), shouldStop });
  const parsed = new LockstepParser(index, model, copies, columns, new CopyList().finish()).parse();
  return parsed.size < greedy.size ? parsed : greedy;
}

export function columnsOfParse(lz77: Scheme): Columns {
  return columnsOf(copiesOf(lz77), chanceLength(lz77));
}

/** Always gives the next copy to the stretch that lags furthest behind in the columns. */
export class LockstepParser {
  private readonly index: TextIndex;
  private readonly model: Model;
  private readonly tail: number;
  private readonly copies: LongestCopies;
  private readonly columns: Columns;
  private readonly fixed: Copies;
  private readonly found = new CopyList();
  /** What is left of stretch i is [fronts[i], ends[i]). */
  private readonly fronts: Int32Array;
  private readonly ends: Int32Array;
  private readonly byOrigin: SortedLookup;

  /** The `fixed` copies are phrases already, and `copies` has been told of them. */
  constructor(index: TextIndex, model: Model, copies: LongestCopies, columns: Columns, fixed: Copies) {
    this.index = index;
    this.model = model;
    this.tail = tailOf(model);
    this.copies = copies;
    this.columns = columns;
    this.fixed = fixed;
    [this.fronts, this.ends] = stretchesOf(columns.segments, fixed, this.tail, index.length);
    this.byOrigin = new SortedLookup(this.fronts.slice(), index.length);
  }

  parse(): Scheme {
    const { fronts, ends, index } = this;
    const { places, shifts } = this.columns;
    const byPlace = new SortedLookup(places, index.length);
    const columnOf = (position: number): number => position + shifts[byPlace.lastUpTo(position)];
    const queue = new StretchQueue(Float64Array.from(fronts, columnOf));
    for (let stretch = queue.first(); stretch >= 0; stretch = queue.first()) {
      // It may have had a turn out of order since it was queued.
      if (fronts[stretch] < ends[stretch] && columnOf(fronts[stretch]) <= queue.firstKey())
        this.advance(stretch, MOST_GIVING_WAY);
      if (fronts[stretch] < ends[stretch]) queue.changeFirst(columnOf(fronts[stretch]));
      else queue.removeFirst();
    }
    return schemeOfCopies(index.text, this.model, this.fixed, this.found.finishInOrder());
  }

  /** Adds a phrase to this stretch, or to one that it gives way to. */
  private advance(stretch: number, mayGiveWay: number): void {
    const { copies, fronts, ends } = this;
    const start = fronts[stretch];
    let length = this.findFor(stretch);
    if (mayGiveWay > 0 && copies.source !== NO_SOURCE) {
      const last = copies.rootOf(copies.source + length - 1);
      const other = this.byOrigin.lastUpTo(last);
      const isRival = other >= 0 && other !== stretch && fronts[other] <= last && last < ends[other];
      const used = isRival ? last + 1 - fronts[other] : 0;
      if (isRival && used <= length && this.outweighs(this.index.reach(fronts[other]) - fronts[other], used, length)) {
        if (this.outweighs(this.findFor(other), used, length)) {
          this.advance(other, mayGiveWay - 1);
          return;
        }
        length = this.findFor(stretch);
      }
    }
    this.take(stretch, start, length);
  }

  /**
   * A copy of `length` symbols, which ends in the first `used` unparsed ones of another stretch, makes that one spell
   * them out in place of its own copy of `rival` symbols. It saves what the other is ahead by, and ends sooner.
   */
  private outweighs(rival: number, used: number, length: number): boolean {
    return (length - used) / this.columns.chance < BREAK_COST[this.model] * (1 - used / rival);
  }

  /** Where two stretches still meet, a phrase may run on into the second. */
  private findFor(stretch: number): number {
    const { fronts, ends } = this;
    const meetsNext = stretch + 1 < fronts.length && fronts[stretch + 1] === ends[stretch];
    return this.copies.find(fronts[stretch], ends[meetsNext ? stretch + 1 : stretch]);
  }

  /** And the first copy of a stretch reaches back into the one before. */
  private take(stretch: number, start: number, length: number): void {
    const { copies, fronts, ends } = this;
    copies.take(start, length);
    fronts[stretch] = start + length + this.tail;
    if (fronts[stretch] > ends[stretch] && stretch + 1 < fronts.length) fronts[stretch + 1] = fronts[stretch];
    if (copies.source === NO_SOURCE) return;
    const offset = copies.source - start;
    const meetsLast = stretch > 0 && ends[stretch - 1] === start;
    const from = meetsLast ? copies.extendLeft(start, offset, fronts[stretch - 1]) : start;
    if (meetsLast) ends[stretch - 1] = from;
    this.found.add(from, start + length, offset);
  }
}

/** The starts and the ends of what lies between the fixed phrases, cut where a segment begins. */
function stretchesOf(segments: Int32Array, fixed: Copies, tail: number, length: number): Int32Array[] {
  const [starts, ends] = [new IntList(), new IntList()];
  for (let copy = 0, segment = 0, from = 0; copy <= fixed.starts.length; from = fixed.ends[copy++] + tail) {
    for (const gapEnd = fixed.starts[copy] ?? length; from < gapEnd; from = ends.items[ends.length - 1]) {
      while (segments[segment] <= from) segment++;
      starts.push(from);
      ends.push(Math.min(gapEnd, segments[segment] ?? length));
    }
  }
  return [starts.view(), ends.view()];
}
