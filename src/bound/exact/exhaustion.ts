import type { Model } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { IntList } from "../../support/int-list.js";
import { AllowedPhrases, ANY_SOURCE, type Phrase } from "./allowed-phrases.js";
import { cornersOf } from "./cuts.js";
import { checkLimit } from "./tree-limits.js";

/** A set of cuts is two words of this many bits, which V8 keeps as small integers. */
const BITS = 30;
/** What a proof by exhaustion may have, and the steps that its check may take. A step takes a few nanoseconds. */
export const EXHAUSTION_LIMITS = { length: 2 ** 13, cuts: 2 * BITS, corners: 2 ** 20, phrases: 60, steps: 2 ** 38 };
/** A *prefix* is the first so many cuts. A question is put for each shorter prefix first, where far fewer differ. */
const PREFIXES = [10, 16, 24, 36, 2 * BITS];
const LOW_MASKS = Int32Array.from(PREFIXES, (cuts) => 2 ** Math.min(cuts, BITS) - 1);
const HIGH_MASKS = Int32Array.from(PREFIXES, (cuts) => 2 ** Math.max(0, cuts - BITS) - 1);
/** The fields of a remembered question: where and of which prefix, its unmet cuts, and the phrases that are too few and enough. */
const [PLACE, LOW, HIGH, TOO_FEW, ENOUGH, ANSWER_WIDTH] = [0, 1, 2, 3, 4, 5];
const MOST_ANSWER_BITS = 20;
const STEPS = { question: 30, failure: 2, perReport: 2 ** 20 };

export function exhaustionBytes(length: number): number {
  return 2 ** (PREFIXES[0] + 1) * (length + 2) + 4 * ANSWER_WIDTH * 2 ** answerBits(length);
}

function answerBits(length: number): number {
  return Math.min(MOST_ANSWER_BITS, 2 * (32 - Math.clz32(length)));
}

/**
 * Goes through all parses of few phrases, for one that meets every cut. A scheme is such a parse, so there is no scheme of
 * a size at which there is none. It asks over and over: can the rest of the text, from some boundary on, meet the cuts that
 * are still unmet with the phrases that are left?
 */
export class Exhaustion {
  /** No parse of fewer phrases meets all cuts. */
  bound = 1;
  steps = 0;
  readonly sets: number[][] = [];
  private readonly index: TextIndex;
  private readonly model: Model;
  private readonly end: number;
  /** For each start, by falling end, triples of a shortest phrase's end and the cuts that it and the longer ones up to the last triple meet. */
  private readonly spans: number[][];
  private readonly lastEnds: Int32Array;
  /** For each start, the two words of the cuts that some phrase from there on meets. */
  private readonly meetable: Int32Array;
  /** For the first prefix, by unmet cuts and start: one more than the phrases that are known to be too few; and those known to be enough, or 0. */
  private readonly needed: Uint8Array;
  private readonly enough: Uint8Array;
  /** For the other prefixes, a cache of answers. */
  private readonly answers: Int32Array;
  private readonly shift: number;
  /** For each start, triples of unmet cuts and phrases that are too few for them. More cuts or fewer phrases fail too. */
  private readonly failures: IntList[];
  private onSteps: () => void = () => undefined;
  private reportAt = 0;

  constructor(index: TextIndex, model: Model) {
    const { end, lastEnds } = new AllowedPhrases(index, model);
    this.index = index;
    this.model = model;
    this.end = end;
    this.lastEnds = lastEnds;
    this.spans = Array.from(lastEnds, (_, start) => [start + 1, 0, 0]);
    this.meetable = new Int32Array(2 * end + 2);
    this.needed = new Uint8Array((end + 1) << PREFIXES[0]);
    this.enough = new Uint8Array((end + 1) << PREFIXES[0]);
    this.answers = new Int32Array(ANSWER_WIDTH << answerBits(index.length));
    this.shift = 32 - answerBits(index.length);
    this.failures = Array.from(lastEnds, () => new IntList(3));
  }

  /**
   * All that is remembered stays true, since no earlier question had this cut among its unmet ones.
   * Throws TOO_LARGE, and changes nothing, for a set with too many corners.
   */
  addCut(set: number[]): void {
    let found = 0;
    const corners = cornersOf(this.index, this.model, set, (count) => {
      found += count;
      checkLimit(found, EXHAUSTION_LIMITS.corners, "ways out of one set");
    });
    const cut = this.sets.push(set) - 1;
    const [low, high] = cut < BITS ? [1 << cut, 0] : [0, 1 << (cut - BITS)];
    const changes = new Int32Array(this.end + 2);
    for (let start = 0; start < this.end; start++) {
      changes.fill(0);
      for (let at = 0; at < corners.length; at += 3) {
        if (corners[at + 1] > start || corners[at] < start) continue;
        changes[corners[at + 2]]++;
        changes[corners[at]]--;
      }
      const [old, spans] = [this.spans[start], [] as number[]];
      let open = changes.subarray(this.lastEnds[start] + 1).reduce((sum, change) => sum + change, 0);
      for (let end = this.lastEnds[start], at = 0; end > start; end--) {
        open += changes[end];
        if (end < old[at]) at += 3;
        const [metLow, metHigh] = [old[at + 1] | (open > 0 ? low : 0), old[at + 2] | (open > 0 ? high : 0)];
        if (spans.at(-2) === metLow && spans.at(-1) === metHigh) spans[spans.length - 3] = end;
        else spans.push(end, metLow, metHigh);
      }
      this.spans[start] = spans;
      if (start > (set.at(-1) as number)) continue;
      this.meetable[2 * start] |= low;
      this.meetable[2 * start + 1] |= high;
    }
    this.steps += this.end * (this.end + corners.length);
  }

  /**
   * Raises the bound up to a size at which a parse meets all cuts, and returns that parse; or up to `goal`.
   * `onSteps` is called now and then. If it throws, a later call goes on from about there.
   */
  nextParse(goal: number, onSteps: () => void): Phrase[] | undefined {
    const cuts = this.sets.length;
    const prefix = PREFIXES.findIndex((each) => each >= cuts);
    let [low, high] = [(1 << Math.min(cuts, BITS)) - 1, (1 << Math.max(0, cuts - BITS)) - 1];
    this.onSteps = onSteps;
    while (this.bound < goal && !this.canFinish(prefix, 0, low, high, this.bound)) this.bound++;
    if (this.bound >= goal) return undefined;
    const parse: Phrase[] = [];
    for (let start = 0; start < this.end; ) {
      const end = this.nextEnd(prefix, start, low, high, this.bound - parse.length);
      const spans = this.spans[start];
      const at = spans.findIndex((first, field) => field % 3 === 0 && first <= end);
      [low, high] = [low & ~spans[at + 1], high & ~spans[at + 2]];
      parse.push({ start, end, offset: ANY_SOURCE });
      start = end;
    }
    return parse;
  }

  private canFinish(prefix: number, start: number, low: number, high: number, phrases: number): boolean {
    if (((low & ~this.meetable[2 * start]) | (high & ~this.meetable[2 * start + 1])) !== 0) return false;
    if (start === this.end || phrases === 0) return start === this.end;
    if (prefix === 0) return this.canFinishFirst(start, low, phrases);
    const { answers } = this;
    const place = PREFIXES.length * start + prefix;
    const mixed = Math.imul(Math.imul(place, 0x9e3779b1) ^ low, 0x85ebca6b);
    const slot = ANSWER_WIDTH * (Math.imul(mixed ^ (mixed >>> 15) ^ high, 0xc2b2ae35) >>> this.shift);
    const isKnown = answers[slot + PLACE] === place && answers[slot + LOW] === low && answers[slot + HIGH] === high;
    const tooFew = isKnown ? answers[slot + TOO_FEW] : 0;
    const enough = isKnown ? answers[slot + ENOUGH] : EXHAUSTION_LIMITS.phrases + 1;
    this.steps += STEPS.question;
    if (phrases <= tooFew || phrases >= enough) return phrases >= enough;
    const isPossible =
      this.canFinish(prefix - 1, start, low & LOW_MASKS[prefix - 1], high & HIGH_MASKS[prefix - 1], phrases) &&
      !this.followsFromFailure(start, low, high, phrases);
    const can = isPossible && this.nextEnd(prefix, start, low, high, phrases) > 0;
    if (isPossible && !can) this.noteFailure(start, low, high, phrases);
    answers[slot + PLACE] = place;
    answers[slot + LOW] = low;
    answers[slot + HIGH] = high;
    answers[slot + TOO_FEW] = can ? tooFew : phrases;
    answers[slot + ENOUGH] = can ? phrases : enough;
    return can;
  }

  private canFinishFirst(start: number, unmet: number, phrases: number): boolean {
    const at = unmet * (this.end + 1) + start;
    if (phrases < this.needed[at]) return false;
    if (this.enough[at] > 0 && phrases >= this.enough[at]) return true;
    const can = this.nextEnd(0, start, unmet, 0, phrases) > 0;
    if (can) this.enough[at] = phrases;
    else this.needed[at] = phrases + 1;
    return can;
  }

  /** The end of the longest phrase from `start` after which the rest can be finished, or 0. */
  private nextEnd(prefix: number, start: number, low: number, high: number, phrases: number): number {
    const { needed } = this;
    const spans = this.spans[start];
    if (this.steps >= this.reportAt) {
      this.reportAt = this.steps + STEPS.perReport;
      this.onSteps();
    }
    let end = this.lastEnds[start];
    this.steps += STEPS.question + end - start;
    for (let at = 0; at < spans.length; at += 3) {
      const first = spans[at];
      const restLow = low & ~spans[at + 1];
      const restHigh = high & ~spans[at + 2];
      const row = (restLow & LOW_MASKS[0]) * (this.end + 1);
      for (; end >= first; end--) {
        if (needed[row + end] >= phrases) continue;
        if (!this.canFinish(0, end, restLow & LOW_MASKS[0], 0, phrases - 1)) needed[row + end] = phrases;
        else if (prefix === 0 || this.canFinish(prefix, end, restLow, restHigh, phrases - 1)) return end;
      }
    }
    return 0;
  }

  private followsFromFailure(start: number, low: number, high: number, phrases: number): boolean {
    const { items, length } = this.failures[start];
    let at = length - 3;
    while (at >= 0 && (((items[at] & ~low) | (items[at + 1] & ~high)) !== 0 || items[at + 2] < phrases)) at -= 3;
    this.steps += (STEPS.failure * (length - at)) / 3;
    return at >= 0;
  }

  /** It takes the place of those that follow from it. */
  private noteFailure(start: number, low: number, high: number, phrases: number): void {
    const failures = this.failures[start];
    const { items, length } = failures;
    let kept = 0;
    for (let at = 0; at < length; at += 3) {
      if (((low & ~items[at]) | (high & ~items[at + 1])) === 0 && items[at + 2] <= phrases) continue;
      items[kept++] = items[at];
      items[kept++] = items[at + 1];
      items[kept++] = items[at + 2];
    }
    this.steps += (STEPS.failure * length) / 3;
    failures.length = kept;
    failures.push(low);
    failures.push(high);
    failures.push(phrases);
  }
}
