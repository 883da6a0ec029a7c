import type { Highs } from "highs";
import type { Model, Scheme } from "../../scheme/scheme.js";
import { NO_SOURCE, SchemeBuilder, tailOf } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import type { ShouldStop } from "../../support/stop.js";
import { unlessStopped } from "../../support/stop.js";
import type { Symbols } from "../../support/symbols.js";
import type { Evidence } from "../certificate.js";
import type { Branch, Phrase } from "./allowed-phrases.js";
import { AllowedPhrases, ANY_SOURCE } from "./allowed-phrases.js";
import type { Split } from "./branching.js";
import { EPSILON, SplitChooser, sourceSplits, stretchSplits } from "./branching.js";
import type { Case } from "./cases.js";
import { Cases } from "./cases.js";
import { cheapestParse, PHRASE_COST, phrasesAlong, phrasesProven } from "./cheapest-parse.js";
import { CutPool } from "./cut-pool.js";
import { ExhaustiveSolver } from "./exhaustive-solver.js";
import type { LpSolution } from "./program.js";
import { phrasesOf } from "./program.js";
import type { ProofTree } from "./proof-tree.js";
import type { ValuedPhrase } from "./separation.js";
import { violatedSets } from "./separation.js";
import { SimplexLp } from "./simplex-lp.js";
import type { Stretch } from "./sources.js";
import { chooseSources } from "./sources.js";
import type { Extent } from "./tree-limits.js";
import { checkTreeLimits, isWithinLimits, TREE_LIMITS } from "./tree-limits.js";
import { WarmUp } from "./warm-up.js";

/** Below this size the simplex method needs no warm-up. */
const LEAST_WARMED_UP = 200;
/** A text of short phrases starts with this many from each position, which spares it most iterations of pricing. */
const FIRST_PHRASES = 8;
const LEAST_VIOLATION = 0.01;
/** A search for sources that takes longer than this, some tenths of a second, is left to the branching. */
const MOST_SOURCE_POLLS = 200;
/** Iterations of cuts give way to branching once this many have together gained less than this. */
const STALL = {
  root: { iterations: 10, gain: 0.02 },
  below: { iterations: 3, gain: 0.03 },
};

/** A unit of work takes as long as this many steps of exhaustion, which gets this many times the work of the branching. */
const [STEPS_PER_WORK, EXHAUSTION_SHARE] = [4, 4];

/** Pricing looks at every repeat at every position, so this is how many a text may have. */
const MOST_PHRASES = 1e9;

export function suitsExactSolver(index: TextIndex): boolean {
  if (index.length < 2 || index.length > TREE_LIMITS.length) return false;
  let phrases = 0;
  for (let start = 0; start < index.length; start++) phrases += index.reach(start) - start;
  return phrases <= MOST_PHRASES;
}

/** The case that the linear program is set to, and its value after each iteration of cuts there. */
interface Focus {
  leaf: Case;
  allowed: AllowedPhrases;
  values: number[];
}

/**
 * Finds the size of a smallest scheme by branch, cut and price. It always works on a case that holds the bound down, so
 * the bound rises a phrase at a time, and the first scheme that it finds is a smallest one. Where the first bound rests
 * on few cuts, exhaustion takes turns with the branching.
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
  private readonly pinned = new Set<number>();
  private warmUp: WarmUp | undefined;
  private warmUpWork = 0;
  private focus: Focus | undefined;
  private exhaustive: ExhaustiveSolver | undefined;

  constructor(highs: Highs, index: TextIndex, scheme: Scheme) {
    this.index = index;
    this.model = scheme.model;
    this.best = scheme;
    this.pool = new CutPool(index, scheme.model);
    this.lp = new SimplexLp(highs, scheme);
    if (scheme.size >= LEAST_WARMED_UP) this.warmUp = new WarmUp(index, scheme, this.pool);
    else this.lp.addPhrases([...phrasesOf(scheme), ...this.shortPhrases()]);
  }

  get lowerBound(): number {
    return Math.max(this.cases.lowerBound, this.exhaustive?.exhaustion.bound ?? 0);
  }

  /** Roughly in entries of a matrix. It does not depend on the clock. */
  get work(): number {
    return this.warmUpWork + this.lp.work + (this.exhaustive?.exhaustion.steps ?? 0) / STEPS_PER_WORK;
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
    const parse = this.exhaustive?.advance(
      this.best.size,
      EXHAUSTION_SHARE * STEPS_PER_WORK * this.lp.work,
      shouldStop,
    );
    if (parse !== undefined) this.offerParse(parse, shouldStop);
  }

  /** The proof of `lowerBound`. Undefined if `verify` would refuse it as too large. */
  proof(): Evidence | undefined {
    const size = this.lowerBound;
    if (this.exhaustive !== undefined && size > this.cases.lowerBound)
      return {
        size,
        method: "exhaustion",
        tree: { sets: [...this.exhaustive.exhaustion.sets], pinned: [], nodes: [] },
      };
    const pinned = [...this.pinned].sort((a, b) => a - b);
    const tree = this.cases.proof(this.pool.sets, pinned);
    const method = tree.nodes.length > 1 ? "branch-and-cut" : "escape-cuts";
    return this.isCheckable(tree) ? { size, method, tree } : undefined;
  }

  dispose(): void {
    this.lp.dispose();
  }

  private isCheckable(tree: ProofTree): boolean {
    const extentOf = (set: number): Extent => this.pool.extents.get(tree.sets[set]) as Extent;
    return isWithinLimits(() => checkTreeLimits(this.index, this.model, tree, extentOf));
  }

  private shortPhrases(): Phrase[] {
    const { lastEnds } = this.allowedUnder([]);
    if (lastEnds.length > FIRST_PHRASES * this.best.size) return [];
    return [...lastEnds].flatMap((last, start) =>
      Array.from({ length: Math.min(FIRST_PHRASES, last - start) }, (_, at) => ({
        start,
        end: start + at + 1,
        offset: ANY_SOURCE,
      })),
    );
  }

  private allowedUnder(branches: Branch[]): AllowedPhrases {
    return new AllowedPhrases(this.index, this.model, branches, this.pinned);
  }

  private warmUpStep(warmUp: WarmUp, shouldStop: ShouldStop): void {
    const { solution, bound } = warmUp.iteration(shouldStop);
    this.cases.raise(this.cases.root, bound, solution);
    this.latest = solution.phrases;
    this.warmUpWork = warmUp.lp.work;
    if (!warmUp.isSettled) return;
    const { columns, rows } = warmUp.lp.program;
    this.lp.addPhrases(columns);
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
    const cheapest = cheapestParse(allowed, solution.weights);
    const { bound } = cheapest;
    cases.raise(leaf, bound, solution);
    if (phrasesProven(bound) > level) return;
    this.latest = phrases;
    lp.prune();
    const priced = value - bound / PHRASE_COST > EPSILON ? lp.addPhrases(phrasesAlong(cheapest)) : 0;
    // While the value is above the level, more phrases either bring it down or lift the bound.
    if (priced > 0 && value > level + EPSILON) return;
    values.push(value);
    const splits = stretchSplits(phrases);
    const isWhole = splits.length === 0;
    const { iterations, gain } = leaf === cases.root ? STALL.root : STALL.below;
    const hasStalled = value - (values.at(-1 - iterations) ?? Number.NEGATIVE_INFINITY) < gain;
    if (isWhole || !hasStalled) {
      const sets = violatedSets(this.index, this.model, phrases, LEAST_VIOLATION, shouldStop);
      const cuts = this.pool.missingFrom(lp.program, sets);
      lp.addCuts(cuts);
      if (cuts.length > 0 || shouldStop()) return;
    }
    const open = isWhole ? this.findSources(phrases, shouldStop) : splits;
    if (open.length > 0 && (isWhole || priced === 0 || hasStalled))
      this.split(leaf, open, solution, level, secondsLeft);
  }

  private focusOn(leaf: Case): Focus {
    if (this.focus?.leaf !== leaf) {
      this.focus = { leaf, allowed: this.allowedUnder(leaf.branches), values: [] };
      this.lp.allow(this.focus.allowed);
    }
    return this.focus;
  }

  /**
   * A whole parse that meets every cut is a scheme, unless some of its phrases need different sources for different cuts.
   * Those are pinned. If they are pinned already, their sources are returned to be branched on.
   */
  private findSources(phrases: ValuedPhrase[], shouldStop: ShouldStop): Split[] {
    const { index, model } = this;
    const tail = tailOf(model);
    const byValue = phrases.filter(({ value }) => value >= EPSILON).sort((a, b) => a.value - b.value);
    const parse = [...new Map(byValue.map((phrase) => [phrase.start, phrase])).values()].sort(
      (a, b) => a.start - b.start,
    );
    const copies = parse.filter(({ start, end }) => end - start > 1);
    const starts = new Set(this.offerParse(parse, shouldStop).map(([from]) => from));
    if (starts.size === 0 || shouldStop()) return [];
    const unpinned = copies.filter(({ start }) => starts.has(start) && !this.pinned.has(start));
    if (unpinned.length > 0) {
      for (const { start, end } of unpinned) for (let at = start; at < end - tail; at++) this.pinned.add(at);
      this.focus = undefined;
      return [];
    }
    const splits = sourceSplits(phrases.filter(({ start }) => starts.has(start)));
    // If every copy has one source, those close no cycle, or a set would have shown it.
    if (splits.length === 0)
      this.offer(schemeWith(index.text, model, parse, (copy) => copies[copy].start + copies[copy].offset));
    return splits;
  }

  /** Offers the parse as a scheme if sources are found for it. Otherwise it returns the copies that may be in conflict. */
  private offerParse(parse: Phrase[], shouldStop: ShouldStop): Stretch[] {
    const { index, model } = this;
    const copies = parse.filter(({ start, end }) => end - start > 1);
    const stretches = copies.map(({ start, end }): Stretch => [start, end - tailOf(model)]);
    let polls = 0;
    const choice = unlessStopped(() =>
      chooseSources(index, stretches, () => shouldStop() || ++polls > MOST_SOURCE_POLLS),
    );
    if (choice === undefined || !("sources" in choice)) return choice?.conflict ?? stretches;
    this.offer(schemeWith(index.text, model, parse, (copy) => choice.sources[copy]));
    return [];
  }

  private split(leaf: Case, splits: Split[], solution: LpSolution, level: number, secondsLeft: () => number): void {
    const { value, weights } = solution;
    if (leaf === this.cases.root && ExhaustiveSolver.suits(this.index, this.best.size, weights))
      this.exhaustive = new ExhaustiveSolver(this.index, this.model, weights);
    const branch = this.chooser.choose(splits, (tried, iterations) => {
      this.lp.allow(this.allowedUnder([...leaf.branches, tried]));
      return Math.min(level + 0.1, this.lp.estimate(secondsLeft(), iterations)) - value;
    });
    this.cases.split(leaf, branch);
    this.focus = undefined;
  }
}

function schemeWith(text: Symbols, model: Model, parse: Phrase[], sourceOf: (copy: number) => number): Scheme {
  const builder = new SchemeBuilder(text, model);
  let copy = 0;
  for (const { start, end } of parse)
    builder.add(end - start > 1 ? sourceOf(copy++) : NO_SOURCE, end - start - tailOf(model));
  return builder.finish();
}
