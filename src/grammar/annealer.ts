import type { TextIndex } from "../suffix/text-index.js";
import type { Random } from "../support/random.js";
import { type FlatGrammar, NONE } from "./flat-grammar.js";

/** The chance that a window takes one more use: to be written as one, and as two. */
const LONGER = { join: 0.5, cut: 0.2 };
/** A search for a source looks at the uses of this many positions. */
const MOST_LOOKED_AT = 32;

/**
 * Anneals a straight-line program. A step takes a *window* of one or more uses in a row, and writes it as one or two
 * other pieces. A piece needs a *source*: a symbol, a rule, or uses in a row elsewhere, which then become a rule.
 */
export class GrammarAnnealer {
  private readonly index: TextIndex;
  private readonly grammar: FlatGrammar;
  private readonly random: Random;
  /** The step in which a use was last part of the window or of a source. */
  private readonly taken: Int32Array;
  private steps = 0;

  constructor(index: TextIndex, grammar: FlatGrammar, random: Random) {
    this.index = index;
    this.grammar = grammar;
    this.random = random;
    this.taken = new Int32Array(grammar.next.length);
  }

  /** Stops early at `target` pairs. */
  run(steps: number, temperature: number, target: number): void {
    const { grammar, random } = this;
    const { next, rule } = grammar;
    const splitting = Math.exp(-1 / temperature);
    for (let step = 0; step < steps && grammar.pairs > target; step++) {
      const first = random.below(grammar.nodes);
      if (rule[first] === NONE || !grammar.hasRoom) continue;
      if (random.chance(splitting)) this.cut(first, next[first]);
      else if (rule[next[first]] !== NONE && !this.join(first)) {
        const third = next[next[first]];
        this.cut(first, rule[third] !== NONE && random.chance(LONGER.cut) ? next[third] : third);
      }
    }
  }

  /** Tries to write two or more uses from `first` on as one. */
  private join(first: number): boolean {
    const { next, previous, rule, position, width } = this.grammar;
    const start = position[first];
    const reach = this.index.reach(start);
    let last = next[first];
    if (position[last] + width[last] > reach) return false;
    while (
      rule[next[last]] !== NONE &&
      position[next[last]] + width[next[last]] <= reach &&
      this.random.chance(LONGER.join)
    )
      last = next[last];
    if (next[last] === previous[first]) return false;
    const length = this.open(first, next[last]);
    const source = this.sourceOf(start, length);
    if (source === NONE) return false;
    this.write(source, start, length, first);
    this.grammar.remove(first, last);
    return true;
  }

  /** Tries to write the uses [first, end) as two, with a cut at random. */
  private cut(first: number, end: number): void {
    const { index, grammar } = this;
    const { position, width } = grammar;
    const last = grammar.previous[end];
    const [start, stop] = [position[first], position[last] + width[last]];
    const highest = Math.min(stop - 1, Math.max(start + 1, index.reach(start)));
    if (highest <= start || (highest < stop - 1 && index.reach(highest) < stop)) return;
    const lowest = index.firstReaching(stop, start + 1, highest);
    const cut = lowest + this.random.below(highest - lowest + 1);
    if (grammar.next[first] === last && cut === position[last]) return;
    this.open(first, end);
    const isLeftLonger = cut - start >= stop - cut;
    const longer = isLeftLonger ? this.sourceOf(start, cut - start) : this.sourceOf(cut, stop - cut);
    if (longer === NONE) return;
    const shorter = isLeftLonger ? this.sourceOf(cut, stop - cut) : this.sourceOf(start, cut - start);
    if (shorter === NONE) return;
    this.write(isLeftLonger ? longer : shorter, start, cut - start, first);
    this.write(isLeftLonger ? shorter : longer, cut, stop - cut, first);
    grammar.remove(first, last);
  }

  /** Begins a step on the uses [first, end), and returns their length. */
  private open(first: number, end: number): number {
    const { next, width } = this.grammar;
    this.steps = (this.steps + 1) | 0;
    let length = 0;
    for (let use = first; use !== end; use = next[use]) {
      this.taken[use] = this.steps;
      length += width[use];
    }
    return length;
  }

  private write(source: number, start: number, length: number, before: number): void {
    const { grammar } = this;
    const isRun = source > 0 && grammar.rule[source] !== NONE;
    grammar.insert(isRun ? grammar.ruleOfRun(source, length) : source, length, start, before);
  }

  /** A symbol, the head of a rule, or the first of some uses in a row that are not taken, and are from now on. */
  private sourceOf(start: number, length: number): number {
    const { index, taken, steps } = this;
    if (length === 1) return ~index.text[start];
    const { next, rule, width, ranks, firstAt, sibling } = this.grammar;
    const rank = index.isa[start];
    const [low, high] = [index.rangeStart(rank, length), index.rangeEnd(rank, length)];
    const from = low + this.random.below(high - low);
    let run = NONE;
    let looked = 0;
    for (let half = 0; half < 2; half++) {
      const end = half === 0 ? high : from;
      let at = ranks.after((half === 0 ? from : low) - 1);
      for (; at >= 0 && at < end && looked++ < MOST_LOOKED_AT; at = ranks.after(at)) {
        for (let use = firstAt[at]; use !== NONE; use = sibling[use]) {
          if (width[use] === length) return rule[use];
          if (run !== NONE) continue;
          let left = length;
          for (let part = use; left > 0 && rule[part] !== NONE && taken[part] !== steps; part = next[part])
            left -= width[part];
          if (left === 0) run = use;
        }
      }
    }
    for (let part = run, left = length; run !== NONE && left > 0; left -= width[part], part = next[part])
      taken[part] = steps;
    return run;
  }
}
