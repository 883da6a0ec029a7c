import { IntList } from "../support/int-list.js";
import { prefetch } from "../support/prefetch.js";
import { transientIntegers } from "../support/shared-memory.js";
import type { Symbols } from "../support/symbols.js";
import type { Text } from "../support/text.js";
import { type Grammar, PAIR, type Reserve, RuleList } from "./grammar.js";
import { PairTable } from "./pair-table.js";

/** The lists are written anew once they take this many entries for each symbol of the text. */
const MOST_LISTED = 1.125;
const BLOCK = 64;

/** The fields of a pair: its occurrences, overlaps included; the start and end of its list; the next in its queue. */
const [COUNT, FIRST, END, NEXT, PAIR_WIDTH] = [0, 1, 2, 3, 4];
/** The pair of each place whose own cannot occur twice. It is counted like any other, and never looked at. */
const UNPAIRED = 0;

/**
 * RePair (Larsson and Moffat): the most frequent pair of neighbours becomes a rule, until none occurs twice. Of equally
 * frequent pairs the one that has waited longest goes first.
 */
export function repair(text: Text, reserve?: Reserve): Grammar {
  const rules = new RuleList(text, reserve);
  const sequence = new Sequence(text.symbols, rules);
  sequence.replaceAll();
  rules.join(sequence.rest());
  return rules.finish("repair");
}

/**
 * The text as a row of rules, each at the position where it starts. All occurrences of a pair arise at once, when the
 * later of its rules is made. So its list is written once, in order, and an entry is stale if its cell has moved on.
 */
class Sequence {
  private readonly text: Symbols;
  private readonly rules: RuleList;
  /** Where a rule starts, its pair with the next one. Where it has its second or its last symbol, its complement. */
  private readonly cells: Int32Array;
  private readonly lists: Int32Array;
  private listed = 0;
  /** A pair is the place of its fields in this, divided by their number. */
  private readonly pairs = new IntList();
  /** For each count the first and the last pair of its queue. A pair moves to a lower count only when its turn comes. */
  private readonly queues: Int32Array;
  /** By rule: its length; and for either side, how often it is beside the newest rule, or the complement of that pair. */
  private readonly lengths = new IntList();
  private readonly tallies = new IntList();
  private readonly tallied = new IntList();

  constructor(text: Symbols, rules: RuleList) {
    const { length } = text;
    this.text = text;
    this.rules = rules;
    this.cells = transientIntegers(length + 1);
    // One replacement adds at most an entry for each symbol.
    this.lists = transientIntegers(Math.ceil((MOST_LISTED + 1) * length));
    this.queues = transientIntegers(2 * length + 2);
    const table = new PairTable(rules.reserve);
    this.addPair(0);
    for (let at = 0; at < length; at++) {
      if (rules.symbol(text[at]) === this.lengths.length) this.addLength(1);
      if (at === 0) continue;
      const pair = 1 + table.numberOf(text[at - 1], text[at]);
      if (PAIR_WIDTH * pair === this.pairs.length) this.addPair(0);
      this.pairs.items[PAIR_WIDTH * pair + COUNT]++;
      this.cells[at - 1] = pair;
    }
    this.relist();
  }

  replaceAll(): void {
    const { queues, pairs } = this;
    let most = 0;
    for (let pair = 1; PAIR_WIDTH * pair < pairs.length; pair++) {
      this.enqueue(pair, pairs.items[PAIR_WIDTH * pair + COUNT]);
      most = Math.max(most, pairs.items[PAIR_WIDTH * pair + COUNT]);
    }
    for (; most > 1; most--) {
      while (queues[2 * most] !== UNPAIRED) {
        const pair = queues[2 * most];
        queues[2 * most] = pairs.items[PAIR_WIDTH * pair + NEXT];
        const overlapping = pairs.items[PAIR_WIDTH * pair + COUNT];
        const count = overlapping < most ? overlapping : this.countApart(pair);
        if (count < most) this.enqueue(pair, count);
        else this.replace(pair);
      }
    }
  }

  rest(): Int32Array {
    const word = new IntList();
    for (let at = 0; at < this.text.length; at = this.after(at)) word.push(this.ruleAt(at));
    return word.view();
  }

  private ruleAt(position: number): number {
    const second = this.cells[position + 1];
    return second < 0 ? ~second : this.rules.symbol(this.text[position]);
  }

  private after(position: number): number {
    const second = this.cells[position + 1];
    return position + (second < 0 ? this.lengths.items[~second] : 1);
  }

  private before(position: number): number {
    const last = this.cells[position - 1];
    return position - (last < 0 ? this.lengths.items[~last] : 1);
  }

  private addLength(length: number): void {
    this.lengths.push(length);
    this.tallies.push(0);
    this.tallies.push(0);
  }

  private addPair(count: number): number {
    const { pairs } = this;
    if (pairs.length === pairs.items.length) this.rules.reserve?.(8 * pairs.length);
    pairs.push(count);
    pairs.push(this.listed);
    pairs.push(this.listed);
    pairs.push(UNPAIRED);
    this.listed += count;
    return pairs.length / PAIR_WIDTH - 1;
  }

  private enqueue(pair: number, count: number): void {
    if (count < 2) return;
    const { queues } = this;
    const fields = this.pairs.items;
    fields[PAIR_WIDTH * pair + NEXT] = UNPAIRED;
    if (queues[2 * count] === UNPAIRED) queues[2 * count] = pair;
    else fields[PAIR_WIDTH * queues[2 * count + 1] + NEXT] = pair;
    queues[2 * count + 1] = pair;
  }

  /** Writes all lists anew, without their stale entries. */
  private relist(): void {
    const { cells, lists } = this;
    const fields = this.pairs.items;
    fields[COUNT] = 0;
    this.listed = 0;
    for (let at = 0; at < this.pairs.length; at += PAIR_WIDTH) {
      fields[at + FIRST] = this.listed;
      fields[at + END] = this.listed;
      this.listed += fields[at + COUNT];
    }
    for (let position = 0; position < cells.length; position++) {
      if (cells[position] > UNPAIRED) lists[fields[PAIR_WIDTH * cells[position] + END]++] = position;
    }
  }

  /** Drops the stale entries of the pair's list, and counts the occurrences that do not overlap. */
  private countApart(pair: number): number {
    const { cells, lists } = this;
    const fields = this.pairs.items;
    const [first, end] = [fields[PAIR_WIDTH * pair + FIRST], fields[PAIR_WIDTH * pair + END]];
    let [kept, count, overlapped] = [first, 0, -1];
    for (let at = first; at < end; at++) {
      if ((at - first) % BLOCK === 0) prefetch(cells, lists, at, Math.min(end, at + BLOCK), 0);
      const position = lists[at];
      if (cells[position] !== pair) continue;
      lists[kept++] = position;
      if (position === overlapped) continue;
      overlapped = this.after(position);
      count++;
    }
    fields[PAIR_WIDTH * pair + END] = kept;
    return count;
  }

  /** The pair's list has just been cleaned. */
  private replace(pair: number): void {
    const { cells, lists, tallied } = this;
    const fields = this.pairs.items;
    const [first, end] = [fields[PAIR_WIDTH * pair + FIRST], fields[PAIR_WIDTH * pair + END]];
    const left = this.ruleAt(lists[first]);
    const leftLength = this.lengths.items[left];
    const right = this.ruleAt(lists[first] + leftLength);
    const length = leftLength + this.lengths.items[right];
    const rule = this.rules.add(PAIR, left, right);
    this.addLength(length);
    let kept = first;
    for (let at = first; at < end; at++) {
      if ((at - first) % BLOCK === 0) this.prefetchFrom(at, end);
      const position = lists[at];
      if (cells[position] !== pair) continue;
      lists[kept++] = position;
      if (position > 0) this.unpair(this.before(position));
      this.unpair(position);
      this.unpair(position + leftLength);
      cells[position + leftLength] = ~rule;
      cells[position + 1] = ~rule;
      cells[position + length - 1] = ~rule;
      // The neighbours of the occurrence before this one are settled now, and still in the cache.
      if (kept - first > 1) this.noteNeighbours(rule, lists[kept - 2], false);
    }
    this.noteNeighbours(rule, lists[kept - 1], false);
    const tallies = this.tallies.items;
    for (let at = 0; at < tallied.length; at++) {
      const count = tallies[tallied.items[at]];
      const fresh = count < 2 ? UNPAIRED : this.addPair(count);
      this.enqueue(fresh, count);
      tallies[tallied.items[at]] = ~fresh;
    }
    for (let at = first; at < kept; at++) {
      if ((at - first) % BLOCK === 0) this.prefetchFrom(at, kept);
      this.noteNeighbours(rule, lists[at], true);
    }
    while (tallied.length > 0) tallies[tallied.pop()] = 0;
    if (this.listed > MOST_LISTED * this.text.length) this.relist();
  }

  private prefetchFrom(entry: number, end: number): void {
    prefetch(this.cells, this.lists, entry, Math.min(end, entry + BLOCK), 0);
    prefetch(this.text, this.lists, entry, Math.min(end, entry + BLOCK), 0);
  }

  private unpair(position: number): void {
    this.pairs.items[PAIR_WIDTH * this.cells[position] + COUNT]--;
    this.cells[position] = UNPAIRED;
  }

  /** Counts the pairs of a new rule with its neighbours, or lists them once all are counted. */
  private noteNeighbours(rule: number, position: number, isListing: boolean): void {
    const end = position + this.lengths.items[rule];
    // Two of the new rule in a row are one pair, and the first of them sees to it.
    if (position > 0 && this.cells[position - 1] !== ~rule) {
      const start = this.before(position);
      this.note(2 * this.ruleAt(start), start, isListing);
    }
    if (end < this.text.length) this.note(2 * this.ruleAt(end) + 1, position, isListing);
  }

  private note(neighbour: number, position: number, isListing: boolean): void {
    const tallies = this.tallies.items;
    if (!isListing) {
      if (tallies[neighbour]++ === 0) this.tallied.push(neighbour);
    } else if (~tallies[neighbour] !== UNPAIRED) {
      this.cells[position] = ~tallies[neighbour];
      this.lists[this.pairs.items[PAIR_WIDTH * ~tallies[neighbour] + END]++] = position;
    }
  }
}
