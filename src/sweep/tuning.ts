import type { Settings } from "../engine/plan/settings.js";
import { now } from "../engine/threads/clock.js";
import { mean, signFlipProbability } from "../support/statistics.js";
import type { Candidate } from "./race.js";
import { type Race, ranked } from "./race.js";
import { candidatesAround } from "./tune-candidates.js";

export interface TuneResult {
  kind: "tune";
  run: string | null;
  /** The best candidate against the defaults; "nothing-to-tune" if the first parses are optimal; "no-time" if no race was finished. */
  verdict: "better" | "worse" | "noise" | "nothing-to-tune" | "no-time";
  /** What to search with: the settings that were given, and those of the winner if there is one. */
  settings: Settings;
  /** The best candidate, if its schemes were smaller than the defaults' on the fresh seeds. */
  winner: Settings | null;
  /** On fresh seeds: the best candidate's size relative to the defaults', less 1, and how likely so large a difference is by chance. */
  comparison: { pairs: number; change: number; p: number } | null;
  /** The best first. `stages` is how many it took part in, and `change` its size relative to the first's on the same `runs`, less 1. */
  candidates: { settings: Settings; stages: number; runs: number; change: number }[];
  runs: number;
  runTime: number;
  seconds: number;
}

/** The runs that a full tuning makes of each text, and what each costs beyond its own time. */
const FULL_RUNS = 96;
const OVERHEAD_SECONDS = 0.005;
const SHORTEST_RUN_SECONDS = 0.03;
/** The race's share of the time that the warm-up leaves, and the share of all time after which the comparison ends. */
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

  /** The share of all time that is spent after this part of what is left. */
  shareAfter(part: number): number {
    return 1 - ((1 - part) * this.secondsUntil(1)) / this.time;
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

/** Races the candidates, halving them in each stage, and compares the best with the defaults on fresh seeds. */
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
  // The runner warms each thread up before its first run, and the race is planned with the time that is left after that.
  await budget.until(LAST_SHARE, (signal) => race.stage(PILOT_STAGE, [pilot], inputs.slice(0, 1), slots, base, signal));
  const raceEnd = budget.shareAfter(RACE_SHARE);
  /** How many runs of every text fit in. */
  const runsThatFit = (share: number): number =>
    (slots * budget.secondsUntil(share)) / ((runTime + OVERHEAD_SECONDS) * inputs.length);
  const typical = (end: "hot" | "cold"): number =>
    Math.exp(mean(improvable.map(({ summary }) => Math.log(summary[end]))));
  let remaining: Candidate[] = candidatesAround(typical("hot"), typical("cold")).map((variant) => ({
    variant,
    rows: [],
  }));
  while (remaining.length > 2 && remaining.length * Math.log2(remaining.length) > 1.1 * runsThatFit(raceEnd))
    remaining = remaining.slice(0, remaining.length / 2);

  const dropped: (Candidate & { stages: number })[] = [];
  let stage = 1;
  for (; remaining.length > 1; stage++) {
    const seeds = Math.min(
      MOST_SEEDS,
      Math.max(1, Math.round(runsThatFit(raceEnd) / (remaining.length * Math.log2(remaining.length)))),
    );
    status.candidates = remaining.length;
    await budget.until(raceEnd, (signal) => race.stage(stage, remaining, inputs, seeds, base, signal));
    if (remaining[0].rows.length === 0) return { ...nothing, runTime };
    remaining = ranked(remaining);
    dropped.unshift(...remaining.splice(remaining.length / 2).map((candidate) => ({ ...candidate, stages: stage })));
  }
  const [best] = remaining;
  const candidates = [{ ...best, stages: stage - 1 }, ...dropped].map((candidate) => ({
    settings: candidate.variant,
    stages: candidate.stages,
    runs: candidate.rows.length,
    change: Math.expm1(mean(logRatios(candidate, best))),
  }));

  const finalists: Candidate[] = [best.variant, {}].map((variant) => ({ variant, rows: [] }));
  Object.assign(status, { phase: "comparison", candidates: 1 });
  await budget.until(LAST_SHARE, (signal) => race.stage(COMPARISON_STAGE, finalists, inputs, MOST_SEEDS, base, signal));
  const { verdict, comparison } = compare(finalists);
  const winner = comparison !== null && comparison.change < 0 ? best.variant : null;
  return { verdict, winner, comparison, candidates, runTime };
}

/** Of the sizes, for each run of `candidate`. Its rival has made at least the same runs. */
function logRatios(candidate: Candidate, rival: Candidate): number[] {
  return candidate.rows.map(({ summary }, at) => Math.log(summary.size / rival.rows[at].summary.size));
}

/** A paired test of the sizes, run by run. */
export function compare([best, defaults]: Candidate[]): Pick<Finding, "verdict" | "comparison"> {
  const differences = logRatios(best, defaults);
  if (differences.length === 0) return { verdict: "no-time", comparison: null };
  const change = Math.expm1(mean(differences));
  const p = signFlipProbability(differences);
  return {
    verdict: p > SIGNIFICANCE ? "noise" : change < 0 ? "better" : "worse",
    comparison: { pairs: differences.length, change, p },
  };
}
