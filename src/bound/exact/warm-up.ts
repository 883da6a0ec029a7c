import type { Scheme } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import type { ShouldStop } from "../../support/stop.js";
import { AllowedPhrases, ANY_SOURCE } from "./allowed-phrases.js";
import { ApproximateLp } from "./approximate-lp.js";
import { cheapestParse, PHRASE_COST, phrasesAlong } from "./cheapest-parse.js";
import type { CutPool } from "./cut-pool.js";
import type { LpSolution } from "./program.js";
import { phrasesOf } from "./program.js";
import { violatedSets } from "./separation.js";

const PASSES = 40;
/** Cuts are looked for, and idle parts are dropped, in every so many iterations. */
const EVERY = { cuts: 2, pruning: 3 };
/** The values are only roughly right, so at first only plain violations count. */
const LEAST_VIOLATION = { first: 0.1, later: 0.03 };
const LEAST_SAVING = 0.001 * PHRASE_COST;
/** It has settled once this many iterations have gained less than `gain`, and the bound is within `gap` of the value. */
const SETTLED = { iterations: 6, gain: 0.1, gap: 0.002, mostIterations: 60 };

/** Brings the linear program near its optimum by the approximate method, which finds the phrases and cuts that matter. */
export class WarmUp {
  readonly lp: ApproximateLp;
  isSettled = false;
  private readonly index: TextIndex;
  private readonly scheme: Scheme;
  private readonly pool: CutPool;
  private readonly allowed: AllowedPhrases;
  /** The best bound after each iteration, in phrases. */
  private readonly bounds: number[] = [];

  constructor(index: TextIndex, scheme: Scheme, pool: CutPool) {
    this.lp = new ApproximateLp(scheme);
    this.index = index;
    this.scheme = scheme;
    this.pool = pool;
    this.allowed = new AllowedPhrases(index, scheme.model);
  }

  /** Returns the solution, and the bound that its weights prove. */
  iteration(shouldStop: ShouldStop): { solution: LpSolution; bound: number } {
    const { lp, allowed, bounds } = this;
    const solution = lp.solve(PASSES, shouldStop);
    const cheapest = cheapestParse(allowed, solution.weights);
    const best = Math.max(cheapest.bound / PHRASE_COST, bounds.at(-1) ?? 0);
    const iteration = bounds.push(best);
    const isNear = solution.value - best < SETTLED.gap * best + 0.5;
    const hasStalled = (iterations: number): boolean => best - (bounds.at(-1 - iterations) ?? -1) < SETTLED.gain;
    this.isSettled = hasStalled(isNear ? SETTLED.iterations : SETTLED.mostIterations);
    if (iteration % EVERY.pruning === 0 && !this.isSettled) lp.prune();

    // The scheme's own phrases keep the program solvable.
    const onward = lp.onward();
    const { next, costs } = cheapestParse(allowed, solution.weights, onward);
    const saving = [...next.keys()].filter((start) => costs[start] < onward[start] - LEAST_SAVING);
    lp.addPhrases([
      ...phrasesOf(this.scheme),
      ...phrasesAlong(cheapest),
      ...saving.map((start) => ({ start, end: next[start], offset: ANY_SOURCE })),
    ]);
    if (iteration % EVERY.cuts === 0) {
      const least = solution.value - best < 0.01 * best ? LEAST_VIOLATION.later : LEAST_VIOLATION.first;
      const sets = violatedSets(this.index, this.scheme.model, solution.phrases, least, shouldStop);
      lp.addCuts(this.pool.missingFrom(lp.program, sets));
    }
    return { solution, bound: cheapest.bound };
  }
}
