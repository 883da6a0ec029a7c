import { Chain } from "../../anneal/chain.js";
import { freshState } from "../../anneal/chain-state.js";
import type { Evidence } from "../../bound/certificate.js";
import { drawParse, slackOutside } from "../../bound/exact/rounding.js";
import { ExactSolver, suitsExactSolver } from "../../bound/exact/solver.js";
import { forgetHighs, isOutOfMemory, loadHighs } from "../../bound/highs.js";
import { simpleBound } from "../../bound/simple-bounds.js";
import { lzrr } from "../../parse/lzrr.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { Random } from "../../support/random.js";
import { NEVER_STOP } from "../../support/stop.js";
import { forestFor } from "../plan/forests.js";
import { DEFAULT_SEED } from "../plan/settings.js";
import { temperaturesFor } from "../plan/temperatures.js";
import { isSparse } from "../plan/thresholds.js";
import type { Steering } from "../rounds/messages.js";
import { type Cancellation, isCancelled, stopWhenCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { follow, StepBatcher } from "./steps.js";

/** What is known about b at some moment. */
export interface ExactReport {
  proof: Evidence;
  scheme: Scheme;
  /** Whether it can go no further: it has met the scheme, or the solver has failed. */
  isOver: boolean;
  /** From the latest solution of the linear program. */
  steering?: Steering;
}

/** How long `advance` goes on. */
export interface ExactBudget {
  /** It returns after the first step that ends past this time, or past this much work in all. */
  until: number;
  work?: number;
  /** A step is cut short only by this. */
  cancellation: Cancellation;
}

export interface ExactTask {
  model: Model;
  /** LZRR, if there is none. */
  start?: Scheme;
  seed?: number;
}

/** Steps for each phrase: before the solver starts, and at least after each of its steps. */
const STEPS_PER_PHRASE = { first: 20, between: 3 };
const LEAST_FIRST_STEPS = 200;
/** Beyond that, the chain gets a step for this much of the solver's work, which is about a fifth of the time. */
const WORK_PER_STEP = 5000;

/**
 * The exact solver with a chain beside it, on one thread. The chain gives the solver a size to prove, and the solver
 * steers the chain: parses drawn from its solutions are grafted on, which finds the sources that the solver leaves open.
 */
export class ExactSearch {
  private readonly index: TextIndex;
  private readonly chain: Chain;
  private readonly temperature: number;
  private readonly random: Random;
  private proof: Evidence;
  private best: Scheme;
  private solver: ExactSolver | undefined;
  private steering: Steering | undefined;
  private hasFailed: boolean;

  constructor(index: TextIndex, { model, start = lzrr(index, model), seed = DEFAULT_SEED }: ExactTask) {
    this.index = index;
    this.random = new Random(seed);
    this.best = start;
    this.proof = simpleBound(index, model) as Evidence;
    this.temperature = temperaturesFor(start.size).cold;
    const settings = { moves: "tuned", fewPhrases: isSparse(start.size) } as const;
    const forest = { kind: forestFor({ kind: "whole", length: index.length }, start.size, {}), isReplaceable: true };
    this.chain = new Chain({ index, settings, forest, state: freshState(start, seed, 0), shouldStop: NEVER_STOP });
    this.hasFailed = !suitsExactSolver(index);
  }

  async advance(budget: ExactBudget, offered?: Scheme): Promise<ExactReport> {
    const { until, work = Number.POSITIVE_INFINITY, cancellation } = budget;
    if (offered !== undefined && offered.size < this.best.size) {
      this.best = offered;
      this.chain.absorb(offered);
    }
    if (this.solver === undefined && !this.isOver)
      this.anneal(Math.max(LEAST_FIRST_STEPS, STEPS_PER_PHRASE.first * this.best.size), cancellation);
    if (!this.isOver && !isCancelled(cancellation)) {
      try {
        this.solver ??= new ExactSolver(await loadHighs(), this.index, this.best);
        const { solver } = this;
        do this.step(solver, cancellation);
        while (!this.isOver && now() < until && solver.work < work && !isCancelled(cancellation));
      } catch (error) {
        if (!isOutOfMemory(error)) throw error;
        // What it has proven so far is kept.
        forgetHighs();
        this.solver = undefined;
        this.hasFailed = true;
      }
    }
    return { proof: this.proof, scheme: this.best, isOver: this.isOver, steering: this.steering };
  }

  dispose(): void {
    this.solver?.dispose();
    this.solver = undefined;
  }

  private get isOver(): boolean {
    return this.hasFailed || this.proof.size >= this.best.size;
  }

  private step(solver: ExactSolver, cancellation: Cancellation): void {
    const { work } = solver;
    solver.offer(this.best);
    solver.step(() => cancellation.deadline - now(), stopWhenCancelled(cancellation));
    this.best = solver.best;
    if (solver.lowerBound > this.proof.size) {
      const proof = solver.proof();
      this.hasFailed = proof === undefined;
      this.proof = proof ?? this.proof;
    }
    if (this.isOver || isCancelled(cancellation)) return;
    if (solver.latest.length > 0) {
      const parse = drawParse(this.index.text, this.best.model, solver.latest, this.random);
      this.steering = { slack: slackOutside(solver.latest, this.index.length), parse };
      follow(this.chain, this.steering);
    }
    const earned = Math.floor((solver.work - work) / WORK_PER_STEP);
    this.anneal(Math.max(STEPS_PER_PHRASE.between * this.best.size, earned), cancellation);
  }

  private anneal(steps: number, cancellation: Cancellation): void {
    const { chain } = this;
    const task = { steps, until: 0, target: this.proof.size, temperature: this.temperature };
    new StepBatcher(cancellation).advance(chain, task);
    if (chain.bestCost < this.best.size) this.best = chain.best();
  }
}
