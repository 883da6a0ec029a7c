import { Random } from "../../support/random.js";
import type { Branch } from "./cheapest-parse.js";
import type { LpSolution } from "./program.js";
import type { ValuedPhrase } from "./separation.js";

/** A stretch that the solution holds in one phrase only in part, and so a question to branch on. */
export interface Split {
  from: number;
  to: number;
  /** The value of the phrases that hold it. */
  held: number;
}

/** A value this near to 0 or 1 counts as that. */
export const EPSILON = 1e-4;
/** Splits that are tried out in the linear program, and the simplex iterations for each of their two cases. */
const TRIED = Number(process.env.SB ?? 8);
const ITERATIONS = Number(process.env.SI ?? 150);
/** The score of a split that has not been tried yet is drawn from up to this, and a case counts as gaining at least this. */
const [UNTRIED_SCORE, LEAST_GAIN] = [0.003, 0.002];

/**
 * The stretches between boundaries of the solution that are held by about half. Asking for a boundary anywhere in a
 * stretch moves the bound where asking for one at a position would only shift it by a letter.
 */
function candidateSplits(phrases: ValuedPhrase[]): Split[] {
  const byStart = phrases.toSorted((a, b) => a.start - b.start);
  const splits: Split[] = [];
  let open: ValuedPhrase[] = [];
  for (let next = 0; next < byStart.length; ) {
    const from = byStart[next].start;
    for (; byStart[next]?.start === from; next++) open.push(byStart[next]);
    open = open.filter((phrase) => phrase.end > from).sort((a, b) => b.end - a.end);
    let held = 0;
    let startsHere = false;
    for (const [at, { start, end: to, value }] of open.entries()) {
      held += value;
      startsHere ||= start === from;
      if (open[at + 1]?.end === to || to - from < 2 || held < EPSILON || held > 1 - EPSILON) continue;
      if (startsHere) splits.push({ from, to, held });
    }
  }
  return splits;
}

/** Chooses splits by trying them: the best one raises the program's value in both its cases. */
export class SplitChooser {
  private readonly random = new Random(0);
  private readonly scores = new Map<string, number>();

  /** `estimate` gives the program's value with one more branch, within some iterations. Gains beyond `enough` do not count. */
  choose(solution: LpSolution, enough: number, estimate: (branch: Branch, iterations: number) => number): Split {
    const keyOf = ({ from, to }: Split): string => `${from} ${to}`;
    const promising = candidateSplits(solution.phrases)
      .map((split) => {
        const score = this.scores.get(keyOf(split)) ?? UNTRIED_SCORE * this.random.unit();
        return { split, promise: score * split.held * (1 - split.held) };
      })
      .sort((a, b) => b.promise - a.promise);
    let best = { split: promising[0].split, score: 0 };
    for (const { split } of promising.slice(0, TRIED)) {
      const gains = [true, false].map((isHeld) => {
        const value = Math.min(enough, estimate({ from: split.from, to: split.to, isHeld }, ITERATIONS));
        return Math.max(0, value - solution.value) + LEAST_GAIN;
      });
      const score = gains[0] * gains[1];
      this.scores.set(keyOf(split), score);
      if (score > best.score) best = { split, score };
    }
    return best.split;
  }
}
