import type { Model } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { IntList } from "../../support/int-list.js";
import type { ShouldStop } from "../../support/stop.js";
import { MOST_OCCURRENCES, WEIGHT_SCALE, weightedBound } from "../certificate.js";
import { buildCover, type Cover } from "./cover.js";
import type { RelaxationMemory } from "./relaxation.js";
import { allocateRelaxation, Relaxation } from "./relaxation.js";

/** What a proof may take. It keeps to all of it by leaving out the most frequent substrings. */
export interface ProofBudget {
  /** Sizes the problem. With `spent` absent it also bounds the passes, by a count of their work, which is reproducible. */
  seconds: number;
  bytes: number;
  /** The share of the seconds that has gone by. */
  spent?: () => number;
  shouldStop: ShouldStop;
}

/** Weighted substrings, as a certificate holds them, and the bound that they have been checked to prove. */
export interface Proof {
  size: number;
  substrings: Int32Array;
}

/** Rough costs: finding the substrings, setting an occurrence up, and touching an entry of the matrix in a pass. */
const SECONDS_PER_SYMBOL = 40e-9;
const OCCURRENCES_PER_SECOND = 1e6;
/** Beyond this size a problem is out of the cache, and more passes gain more than more rows do. */
const LARGE = { occurrences: 4e6, perSecond: 1e5 };
const WORK_PER_SECOND = 2e8;
const BYTES_PER_OCCURRENCE = 48;
/** A substring that is this many times as frequent as boundaries are rare gets hit without being asked for. */
const FREQUENCY_FACTOR = 8;
/** Fewer passes prove less than the simple bounds, and would waste the setup. */
const LEAST_PASSES = 12;
const PASSES_BETWEEN_CHECKS = 25;

export function isWorthProving(length: number, seconds: number): boolean {
  return length > 1 && 2 * SECONDS_PER_SYMBOL * length < seconds;
}

export function mostOccurrences({ seconds, bytes }: ProofBudget): number {
  const affordable = Math.min(seconds * OCCURRENCES_PER_SECOND, LARGE.occurrences + seconds * LARGE.perSecond);
  return Math.floor(Math.min(affordable, bytes / BYTES_PER_OCCURRENCE, MOST_OCCURRENCES));
}

export interface PreparedProof {
  /** Other threads can work on this while `finish` runs. */
  memory: RelaxationMemory;
  finish(): Proof;
}

/** Sets the hitting-set bound up. `estimate` is any bound known already. Throws `Stopped` if told to stop. */
export function prepareProof(
  index: TextIndex,
  model: Model,
  estimate: number,
  budget: ProofBudget,
  longest?: number,
): PreparedProof {
  const mostEach = Math.floor(32 + (FREQUENCY_FACTOR * index.length) / Math.max(1, estimate));
  const cover = buildCover(
    index,
    model,
    { mostEach, mostInAll: mostOccurrences(budget), longest, shouldStop: budget.shouldStop },
    true,
  );
  const memory = allocateRelaxation(cover, estimate);
  return { memory, finish: () => proofOf(index, model, cover, relax(memory, budget).weights) };
}

/** Makes passes until the budget is nearly spent, or until no better integer bound is possible. */
export function relax(memory: RelaxationMemory, budget: ProofBudget): { weights: Float64Array; values: Float64Array } {
  const relaxation = new Relaxation(memory);
  const spent = budget.spent ?? ((): number => 0.4 + relaxation.work / (WORK_PER_SECOND * budget.seconds));
  // Rounding and checking the weights takes about half as long as the setup did.
  const lastShare = Math.min(0.95, 1 - spent() / 2);
  let passes = 0;
  const isOver = (): boolean => (passes >= LEAST_PASSES && spent() >= lastShare) || budget.shouldStop();
  let weights: Float64Array = new Float64Array(0);
  let best = -1;
  for (let done = false; !done; ) {
    for (let pass = 0; pass < PASSES_BETWEEN_CHECKS && !isOver(); pass++, passes++) relaxation.pass(isOver);
    const latest = relaxation.feasibleWeights();
    const total = latest.reduce((sum, weight) => sum + Math.floor(weight * WEIGHT_SCALE), 0) / WEIGHT_SCALE;
    if (total > best) [best, weights] = [total, latest];
    done = isOver() || Math.ceil(best) >= relaxation.ceiling() - 0.02;
  }
  relaxation.end();
  return { weights, values: relaxation.anchor };
}

/** Rounds the weights down to integers, and takes the bound from the exact check, not from the solver. */
export function proofOf(index: TextIndex, model: Model, cover: Cover, weights: Float64Array): Proof {
  const list = new IntList();
  for (let row = 0; row < cover.rows; row++) {
    const weight = Math.min(WEIGHT_SCALE, Math.floor(weights[row] * WEIGHT_SCALE));
    if (!(weight > 0)) continue;
    list.push(cover.substrings[2 * row]);
    list.push(cover.substrings[2 * row + 1]);
    list.push(weight);
  }
  const substrings = list.toArray();
  return { size: weightedBound(index, model, substrings, WEIGHT_SCALE), substrings };
}
