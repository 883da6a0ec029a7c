import type { Highs } from "highs";
import type { Model, Scheme } from "../../scheme/scheme.js";
import { NO_SOURCE, SchemeBuilder, tailOf } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import type { ShouldStop } from "../../support/stop.js";
import { unlessStopped } from "../../support/stop.js";
import { EPSILON, SplitChooser } from "./branching.js";
import type { Case } from "./cases.js";
import { Cases } from "./cases.js";
import { AllowedPhrases, cheapestParse, PHRASE_COST, phrasesAlong, phrasesProven } from "./cheapest-parse.js";
import { CutPool } from "./cut-pool.js";
import type { Cut } from "./cuts.js";
import type { LpSolution } from "./program.js";
import { phrasesOf } from "./program.js";
import type { ProofTree } from "./proof-tree.js";
import type { ValuedPhrase } from "./separation.js";
import { violatedSets } from "./separation.js";
import { SimplexLp } from "./simplex-lp.js";
import type { Stretch } from "./sources.js";
import { chooseSources, shrinkConflict } from "./sources.js";
import { WarmUp } from "./warm-up.js";

/** Below this size the simplex method needs no warm-up. */
const LEAST_WARMED_UP = Number(process.env.WU ?? 200);
const LEAST_VIOLATION = 0.01;
/** Rounds of cuts give way to branching once this many have together gained less than this. */
const STALL = {
  root: { rounds: Number(process.env.RR ?? 10), gain: 0.02 },
  below: { rounds: Number(process.env.NR ?? 3), gain: 0.03 },
};

/** Pricing looks at every repeat at every position, so this is how many a text may have, and how long it may be. */
const MOST = { phrases: 1e9, length: 200_000 };

export function suitsExactSolver(index: TextIndex): boolean {
  if (index.length < 2 || index.length > MOST.length) return false;
  let phrases = 0;
  for (let start = 0; start < index.length; start++) phrases += index.reach(start) - start;
  return phrases <= MOST.phrases;
}

/** The case that the linear program is set to, and its value after each round of cuts there. */
interface Focus {
  leaf: Case;
  allowed: AllowedPhrases;
  values: number[];
}

/**
 * Finds the size of a smallest scheme by branch, cut and price. It always works on a case that holds the bound down, so
 * the bound rises a phrase at a time, and the first scheme that it finds is a smallest one.
 */
export class ExactSolver {
  /** The smallest scheme that it has found or been offered. */
  best: Scheme;
  /** The phrases of the latest solution, which show where a smaller scheme may have its boundaries. */
  latest: ValuedPhrase[] = [];
  private readonly index: TextIndex;
  private readonly model: Model;
  private readonly lp: SimplexLp;
  private readonly pool: CutPool;
  private readonly cases = new Cases();
  private readonly chooser = new SplitChooser();
  private warmUp: WarmUp | undefined;
  private warmUpWork = 0;
  private focus: Focus | undefined;

  constructor(highs: Highs, index: TextIndex, scheme: Scheme) {
    this.index = index;
    this.model = scheme.model;
    this.best = scheme;
    this.pool = new CutPool(index, scheme.model);
    this.lp = new SimplexLp(highs, scheme.starts[scheme.size], scheme.size + 1);
    if (scheme.size >= LEAST_WARMED_UP) this.warmUp = new WarmUp(index, scheme, this.pool);
    else this.lp.addPhrases([...phrasesOf(scheme), ...this.shortPhrases()]);
  }

  get lowerBound(): number {
    return this.cases.lowerBound;
  }

  /** Roughly in entries of a matrix. It does not depend on the clock. */
  get work(): number {
    return this.warmUpWork + this.lp.work;
  }

  offer(scheme: Scheme): void {
    if (scheme.size >= this.best.size) return;
    this.best = scheme;
    this.lp.setDetour(scheme.size + 1);
  }

  /** One solve of the linear program, and what follows from it: more phrases, more cuts, a split or a scheme. */
  step(secondsLeft: () => number, shouldStop: ShouldStop): void {
    if (this.warmUp === undefined) this.simplexStep(secondsLeft, shouldStop);
    else this.warmUpStep(this.warmUp, shouldStop);
  }

  proof(): ProofTree {
    return this.cases.proof(this.pool.cuts);
  }

  dispose(): void {
    this.lp.dispose();
  }

  /** A few phrases from each position spare a short text most rounds of pricing. */
  private shortPhrases(): Stretch[] {
    const { lastEnds } = new AllowedPhrases(this.index, this.model, []);
    const most = Number(process.env.SP ?? 8);
    const hasShortPhrases = lastEnds.length <= most * this.best.size;
    return [...lastEnds].flatMap((last, start) =>
      Array.from(
        { length: hasShortPhrases ? Math.min(most, last - start) : 0 },
        (_, at): Stretch => [start, start + at + 1],
      ),
    );
  }

  private warmUpStep(warmUp: WarmUp, shouldStop: ShouldStop): void {
    const { solution, bound } = warmUp.round(shouldStop);
    this.cases.raise(this.cases.root, bound, solution);
    this.latest = solution.phrases;
    this.warmUpWork = warmUp.lp.work;
    if (!warmUp.isSettled) return;
    const { columns, rows } = warmUp.lp.program;
    this.lp.addPhrases(columns.map(({ start, end }) => [start, end]));
    this.lp.addCuts(rows);
    this.warmUp = undefined;
  }

  private simplexStep(secondsLeft: () => number, shouldStop: ShouldStop): void {
    const { lp, cases } = this;
    const level = cases.lowerBound;
    const { leaf, allowed, values } = this.focusOn(cases.weakest());
    const solution = lp.solve(secondsLeft());
    if (solution === undefined) return;
    const { value, phrases } = solution;
    const { bound, next } = cheapestParse(allowed, solution.weights);
    cases.raise(leaf, bound, solution);
    if (phrasesProven(bound) > level) return;
    this.latest = phrases;
    lp.prune();
    const priced = value - bound / PHRASE_COST > EPSILON ? lp.addPhrases(phrasesAlong(next)) : 0;
    // While the value is above the level, more phrases either bring it down or lift the bound.
    if (priced > 0 && value > level + EPSILON) return;
    values.push(value);
    const isWhole = phrases.every((phrase) => phrase.value < 10 * EPSILON || phrase.value > 1 - 10 * EPSILON);
    const { rounds, gain } = leaf === cases.root ? STALL.root : STALL.below;
    const hasStalled = value - (values.at(-1 - rounds) ?? Number.NEGATIVE_INFINITY) < gain;
    if (isWhole || !hasStalled) {
      const sets = violatedSets(this.index, this.model, phrases, LEAST_VIOLATION, shouldStop);
      if (this.addCuts(sets.map((set) => ({ set }))) > 0 || shouldStop()) return;
    }
    if (isWhole)
      this.findSources(
        phrases.filter((phrase) => phrase.value > 0.5),
        shouldStop,
      );
    else if (priced === 0 || hasStalled) this.split(leaf, solution, level, secondsLeft);
  }

  private focusOn(leaf: Case): Focus {
    if (this.focus?.leaf !== leaf) {
      this.focus = { leaf, allowed: new AllowedPhrases(this.index, this.model, leaf.branches), values: [] };
      this.lp.allow(this.focus.allowed);
    }
    return this.focus;
  }

  /** Returns how many were not in the program. */
  private addCuts(cuts: Cut[]): number {
    const missing = this.pool.missingFrom(this.lp.program, cuts);
    this.lp.addCuts(missing);
    return missing.length;
  }

  /** A parse that escapes every set is a scheme, or else has cores that make a cut. */
  private findSources(phrases: ValuedPhrase[], shouldStop: ShouldStop): void {
    const { index, model } = this;
    const tail = tailOf(model);
    const parse = phrases.toSorted((a, b) => a.start - b.start);
    const copies = parse
      .filter(({ start, end }) => end - start > 1)
      .map(({ start, end }): Stretch => [start, end - tail]);
    const choice = unlessStopped(() => chooseSources(index, copies, shouldStop));
    if (choice === undefined) return;
    if ("conflict" in choice) {
      const cores = unlessStopped(() => shrinkConflict(index, choice.conflict, 2 - tail, shouldStop));
      if (cores !== undefined) this.addCuts([{ cores: cores.flat() }]);
      return;
    }
    const builder = new SchemeBuilder(index.text, model);
    let copy = 0;
    for (const { start, end } of parse)
      builder.add(end - start > 1 ? choice.sources[copy++] : NO_SOURCE, end - start - tail);
    this.offer(builder.finish());
  }

  private split(leaf: Case, solution: LpSolution, level: number, secondsLeft: () => number): void {
    const split = this.chooser.choose(solution, level + 0.1, (branch, iterations) => {
      this.lp.allow(new AllowedPhrases(this.index, this.model, [...leaf.branches, branch]));
      return this.lp.estimate(secondsLeft(), iterations);
    });
    this.cases.split(leaf, split);
  }
}
