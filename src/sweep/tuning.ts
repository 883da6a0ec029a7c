import type { Settings } from "../engine/plan/settings.js";
import { now } from "../engine/threads/clock.js";
import { mean, signFlipProbability } from "../support/statistics.js";
import type { Candidate } from "./race.js";
import { type Race, ranked } from "./race.js";
import { candidatesAround } from "./tune-candidates.js";

export interface TuneResult {
  kind: "tune";
  run: string | null;
  /** The winner against the defaults; "nothing-to-tune" if the first parses are optimal; "no-time" if no race was finished. */
  verdict: "better" | "worse" | "noise" | "nothing-to-tune" | "no-time";
  /** What to search with: the winner, unless the defaults did at least as well on the fresh seeds. */
  settings: Settings;
  winner: Settings | null;
  /** On fresh seeds: the winner's size relative to the defaults', less 1, and how likely so large a difference is by chance. */
  comparison: { pairs: number; change: number; p: number } | null;
  /** The best first. `stages` is how many it took part in. */
  candidates: { settings: Settings; stages: number }[];
  runs: number;
  runTime: number;
  seconds: number;
}

/** The runs that a full tuning makes of each text, and what each costs beyond its own time. */
const FULL_RUNS = 96;
const OVERHEAD_SECONDS = 0.005;
const WARM_UP_SECONDS = 1.5;
const SHORTEST_RUN_SECONDS = 0.03;
/** The share of the time after which the race ends, and that after which the comparison does. */
const RACE_SHARE = 0.68;
const LAST_SHARE = 0.97;
const MOST_SEEDS = 200;
const SIGNIFICANCE = 0.05;
/** The stages of the rows that are no part of the race. */
export const PILOT_STAGE = 0;
export const COMPARISON_STAGE = 100;

type Finding = Pick<TuneResult, "verdict" | "winner" | "comparison" | "candidates" | "runTime">;

/** A tuning's time budget. Deadlines are given as shares of it, from 0 to 1. */
export class TimeBudget {
  private readonly began: number;
  private readonly time: number;
  private readonly signal: AbortSignal | undefined;

  constructor(began: number, time: number, signal: AbortSignal | undefined) {
    this.began = began;
    this.time = time;
    this.signal = signal;
  }

  secondsUntil(share: number): number {
    return Math.max(0, this.began + share * this.time - now());
  }

  /** Runs `work` with a signal that aborts at that share of the time. */
  async until(share: number, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const timeUp = new AbortController();
    const timer = setInterval(() => this.secondsUntil(share) === 0 && timeUp.abort(), 20);
    await work(AbortSignal.any([timeUp.signal, ...(this.signal ? [this.signal] : [])])).finally(() =>
      clearInterval(timer),
    );
  }
}

interface TuningSetup {
  race: Race;
  budget: TimeBudget;
  status: { phase: string; candidates: number };
  /** The settings that all candidates share. */
  fixed: Settings;
  slots: number;
  texts: number;
  runTime: number | undefined;
}

/** Races the candidates, halving them in each stage, and compares the winner with the defaults on fresh seeds. */
export async function findWinner(setup: TuningSetup): Promise<Finding> {
  const { race, budget, status, slots } = setup;
  // A run of no steps builds each index, and tells the default temperatures and whether there is anything to gain.
  const pilot: Candidate = { variant: {}, rows: [] };
  const all = Array.from({ length: setup.texts }, (_, input) => input);
  await budget.until(LAST_SHARE, (signal) =>
    race.stage(PILOT_STAGE, [pilot], all, 1, { ...setup.fixed, steps: 0 }, signal),
  );
  const improvable = pilot.rows.filter(({ summary }) => !summary.optimal);
  const nothing: Finding = { verdict: "no-time", winner: null, comparison: null, candidates: [], runTime: 0 };
  if (improvable.length === 0)
    return pilot.rows.length < all.length ? nothing : { ...nothing, verdict: "nothing-to-tune" };

  const inputs = improvable.map(({ input }) => input);
  const suited = (slots * budget.secondsUntil(LAST_SHARE)) / (FULL_RUNS * inputs.length) - OVERHEAD_SECONDS;
  const runTime = setup.runTime ?? Number(Math.max(SHORTEST_RUN_SECONDS, suited).toPrecision(2));
  const base: Settings = { ...setup.fixed, time: runTime, chains: 2, bound: false };
  // A thread's first second goes into compiling the moves, and would count against the candidates that run first.
  const warmUp = { ...base, time: Math.min(WARM_UP_SECONDS, budget.secondsUntil(1) / 8) };
  await budget.until(RACE_SHARE, (signal) =>
    race.stage(PILOT_STAGE, [pilot], inputs.slice(0, 1), slots, warmUp, signal),
  );
  /** How many runs of every text fit in. */
  const runsThatFit = (share: number): number =>
    (slots * budget.secondsUntil(share)) / ((runTime + OVERHEAD_SECONDS) * inputs.length);
  const typical = (end: "hot" | "cold"): number =>
    Math.exp(mean(improvable.map(({ summary }) => Math.log(summary[end]))));
  let remaining: Candidate[] = candidatesAround(typical("hot"), typical("cold")).map((variant) => ({
    variant,
    rows: [],
  }));
  while (remaining.length > 2 && remaining.length * Math.log2(remaining.length) > 1.1 * runsThatFit(RACE_SHARE))
    remaining = remaining.slice(0, remaining.length / 2);

  const candidates: Finding["candidates"] = [];
  let stage = 1;
  for (; remaining.length > 1; stage++) {
    const seeds = Math.min(
      MOST_SEEDS,
      Math.max(1, Math.round(runsThatFit(RACE_SHARE) / (remaining.length * Math.log2(remaining.length)))),
    );
    status.candidates = remaining.length;
    await budget.until(RACE_SHARE, (signal) => race.stage(stage, remaining, inputs, seeds, base, signal));
    if (remaining[0].rows.length === 0) return { ...nothing, runTime };
    remaining = ranked(remaining);
    candidates.unshift(
      ...remaining.splice(remaining.length / 2).map(({ variant }) => ({ settings: variant, stages: stage })),
    );
  }
  const winner = remaining[0].variant;
  candidates.unshift({ settings: winner, stages: stage - 1 });

  const finalists: Candidate[] = [winner, {}].map((variant) => ({ variant, rows: [] }));
  Object.assign(status, { phase: "comparison", candidates: 1 });
  await budget.until(LAST_SHARE, (signal) => race.stage(COMPARISON_STAGE, finalists, inputs, MOST_SEEDS, base, signal));
  return { winner, candidates, runTime, ...compare(finalists) };
}

/** A paired test of the sizes, run by run. */
export function compare([winner, defaults]: Candidate[]): Pick<Finding, "verdict" | "comparison"> {
  const differences = winner.rows.map(({ summary }, at) => Math.log(summary.size / defaults.rows[at].summary.size));
  if (differences.length === 0) return { verdict: "no-time", comparison: null };
  const change = Math.expm1(mean(differences));
  const p = signFlipProbability(differences);
  return {
    verdict: p > SIGNIFICANCE ? "noise" : change < 0 ? "better" : "worse",
    comparison: { pairs: differences.length, change, p },
  };
}
