import { Random } from "../../support/random.js";
import type { Branch } from "./allowed-phrases.js";
import { ANY_SOURCE, opposite } from "./allowed-phrases.js";
import type { ValuedPhrase } from "./separation.js";

/** A question to branch on: its case for yes, and the share of the solution that falls under that. */
export interface Split {
  yes: Branch;
  share: number;
}

/** A value this near to 0 or 1 counts as that. */
export const EPSILON = 1e-4;
/** Splits that are tried out in the linear program, and the simplex iterations for each of their two cases. */
const [TRIED, ITERATIONS] = [8, 150];
/** The score of a split that has not been tried yet is drawn from up to this, and a case counts as gaining at least this. */
const [UNTRIED_SCORE, LEAST_GAIN] = [0.003, 0.002];

const isFraction = (value: number): boolean => value >= EPSILON && value <= 1 - EPSILON;

/**
 * The stretches between boundaries of the solution that it holds in one phrase only in part. Asking for a boundary anywhere
 * in a stretch moves the bound where asking for one at a position would only shift it by a letter.
 */
export function stretchSplits(phrases: ValuedPhrase[]): Split[] {
  const byStart = phrases.toSorted((a, b) => a.start - b.start);
  const splits: Split[] = [];
  let open: ValuedPhrase[] = [];
  for (let next = 0; next < byStart.length; ) {
    const from = byStart[next].start;
    for (; byStart[next]?.start === from; next++) open.push(byStart[next]);
    open = open.filter((phrase) => phrase.end > from).sort((a, b) => b.end - a.end);
    let share = 0;
    let startsHere = false;
    for (const [at, { start, end: to, value }] of open.entries()) {
      share += value;
      startsHere ||= start === from;
      if (open[at + 1]?.end === to || to - from < 2 || !isFraction(share)) continue;
      if (startsHere) splits.push({ yes: { from, to, isHeld: true }, share });
    }
  }
  return splits;
}

/** The sources that phrases of the solution name only in part. */
export function sourceSplits(phrases: ValuedPhrase[]): Split[] {
  return phrases
    .filter(({ offset, value }) => offset !== ANY_SOURCE && isFraction(value))
    .map(({ start, offset, value }) => ({
      yes: { position: start, source: start + offset, isTaken: true },
      share: value,
    }));
}

/** Chooses splits by trying them: the best one raises the program's value in both its cases. */
export class SplitChooser {
  private readonly random = new Random(0);
  private readonly scores = new Map<string, number>();

  /** `gainOf` says how far one more branch raises the value within some iterations. Returns the likelier case. */
  choose(splits: Split[], gainOf: (branch: Branch, iterations: number) => number): Branch {
    const promising = splits
      .map((split) => {
        const score = this.scores.get(JSON.stringify(split.yes)) ?? UNTRIED_SCORE * this.random.unit();
        return { split, promise: score * split.share * (1 - split.share) };
      })
      .sort((a, b) => b.promise - a.promise);
    let best = { split: promising[0].split, score: 0 };
    for (const { split } of promising.slice(0, TRIED)) {
      const gains = [split.yes, opposite(split.yes)].map(
        (branch) => Math.max(0, gainOf(branch, ITERATIONS)) + LEAST_GAIN,
      );
      const score = gains[0] * gains[1];
      this.scores.set(JSON.stringify(split.yes), score);
      if (score > best.score) best = { split, score };
    }
    return best.split.share > 0.5 ? best.split.yes : opposite(best.split.yes);
  }
}
