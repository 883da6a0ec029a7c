import { now } from "../engine/halt.js";
import { DEFAULT_SEED, SETTINGS, type Settings } from "../engine/settings.js";
import type { Input } from "../io/input.js";
import { mean, signFlipProbability } from "../support/statistics.js";
import { callback, type OptionTable, readOptions } from "../support/values.js";
import { knownTexts, withCampaign } from "./campaign.js";
import { TIMED_OPTIONS, type TimedOptions } from "./indexing.js";
import { type Entrant, Race, ranked } from "./race.js";
import { OpenRun } from "./record.js";
import { RUNNER_OPTIONS, type RunnerOptions } from "./runner.js";
import { RUNS_OPTION } from "./search.js";
import { candidatesAround, RUN_TIME_OPTION, TUNE_SECONDS } from "./tune-candidates.js";

export type TuneProgress =
  { phase: "race" | "comparison"; runs: number; candidates: number } | { phase: "notice"; message: string };

export interface TuneOptions extends TimedOptions, RunnerOptions, Pick<Settings, "model" | "moves" | "seed"> {
  /** Seconds for the whole tuning; 60 by default. */
  time?: number;
  /** Seconds for each run. A schedule is best for runs of about the length that it was tuned with. */
  runTime?: number;
  onProgress?: (event: TuneProgress) => void;
  runs?: string;
}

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

const { model, moves, seed } = SETTINGS;
const TUNE_OPTIONS: OptionTable<TuneOptions> = {
  ...TIMED_OPTIONS,
  ...RUNNER_OPTIONS,
  model,
  moves,
  seed,
  runTime: RUN_TIME_OPTION,
  onProgress: callback(),
  runs: RUNS_OPTION,
};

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

/** Races schedules and ladders on the texts, dropping half in each stage, and compares the winner with the defaults. */
export async function tune(inputs: Input | Input[], given: TuneOptions = {}): Promise<TuneResult> {
  const options = readOptions(TUNE_OPTIONS, given);
  const { time = TUNE_SECONDS, threads, cluster, signal, onProgress, runs } = options;
  const began = now() - (options.elapsed ?? 0);
  const texts = knownTexts(inputs);
  const fixed: Settings = JSON.parse(JSON.stringify({ model: options.model, moves: options.moves }));
  const run = runs === undefined ? undefined : OpenRun.create(runs, "tune", texts, { ...fixed, time });
  const onNotice = (message: string): void => onProgress?.({ phase: "notice", message });

  return withCampaign(
    { run, texts, width: Number.POSITIVE_INFINITY, threads, cluster, signal, onNotice },
    async (runner, ledger) => {
      const status = { phase: "race" as "race" | "comparison", candidates: 0 };
      const onRun = (): void => onProgress?.({ ...status, runs: ledger.rows.size });
      const race = new Race({ runner, ledger, texts, onRun }, options.seed ?? DEFAULT_SEED);
      const clock = new Clock(began, time, signal);
      const finding = await findWinner({
        race,
        clock,
        status,
        fixed,
        slots: runner.slots,
        texts: texts.length,
        runTime: options.runTime,
      });
      const isGain = finding.comparison !== null && finding.comparison.change < 0;
      const result: TuneResult = {
        kind: "tune",
        run: run?.folder.id ?? null,
        ...finding,
        settings: { ...fixed, ...(isGain ? finding.winner : {}) },
        runs: ledger.rows.size,
        seconds: Number((now() - began).toFixed(4)),
      };
      return { result, recorded: result };
    },
  );
}

class Clock {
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

interface Course {
  race: Race;
  clock: Clock;
  status: { phase: string; candidates: number };
  fixed: Settings;
  slots: number;
  texts: number;
  runTime: number | undefined;
}

async function findWinner(course: Course): Promise<Finding> {
  const { race, clock, status, slots } = course;
  // A run of no steps builds each index, and tells the default temperatures and whether there is anything to gain.
  const pilot: Entrant = { variant: {}, rows: [] };
  const all = Array.from({ length: course.texts }, (_, input) => input);
  await clock.until(LAST_SHARE, (signal) =>
    race.stage(PILOT_STAGE, [pilot], all, 1, { ...course.fixed, steps: 0 }, signal),
  );
  const open = pilot.rows.filter(({ summary }) => !summary.optimal);
  const nothing: Finding = { verdict: "no-time", winner: null, comparison: null, candidates: [], runTime: 0 };
  if (open.length === 0) return pilot.rows.length < all.length ? nothing : { ...nothing, verdict: "nothing-to-tune" };

  const inputs = open.map(({ input }) => input);
  const suited = (slots * clock.secondsUntil(LAST_SHARE)) / (FULL_RUNS * inputs.length) - OVERHEAD_SECONDS;
  const runTime = course.runTime ?? Number(Math.max(SHORTEST_RUN_SECONDS, suited).toPrecision(2));
  const base: Settings = { ...course.fixed, time: runTime, chains: 2, bound: false };
  // A thread's first second goes into compiling the moves, and would count against the candidates that run first.
  const warmUp = { ...base, time: Math.min(WARM_UP_SECONDS, clock.secondsUntil(1) / 8) };
  await clock.until(RACE_SHARE, (signal) =>
    race.stage(PILOT_STAGE, [pilot], inputs.slice(0, 1), slots, warmUp, signal),
  );
  /** How many runs of every text fit in. */
  const room = (share: number): number =>
    (slots * clock.secondsUntil(share)) / ((runTime + OVERHEAD_SECONDS) * inputs.length);
  const typical = (end: "hot" | "cold"): number => Math.exp(mean(open.map(({ summary }) => Math.log(summary[end]))));
  let field: Entrant[] = candidatesAround(typical("hot"), typical("cold")).map((variant) => ({ variant, rows: [] }));
  while (field.length > 2 && field.length * Math.log2(field.length) > 1.1 * room(RACE_SHARE))
    field = field.slice(0, field.length / 2);

  const candidates: Finding["candidates"] = [];
  let stage = 1;
  for (; field.length > 1; stage++) {
    const seeds = Math.min(
      MOST_SEEDS,
      Math.max(1, Math.round(room(RACE_SHARE) / (field.length * Math.log2(field.length)))),
    );
    status.candidates = field.length;
    await clock.until(RACE_SHARE, (signal) => race.stage(stage, field, inputs, seeds, base, signal));
    if (field[0].rows.length === 0) return { ...nothing, runTime };
    field = ranked(field);
    candidates.unshift(...field.splice(field.length / 2).map(({ variant }) => ({ settings: variant, stages: stage })));
  }
  const winner = field[0].variant;
  candidates.unshift({ settings: winner, stages: stage - 1 });

  const finalists: Entrant[] = [winner, {}].map((variant) => ({ variant, rows: [] }));
  Object.assign(status, { phase: "comparison", candidates: 1 });
  await clock.until(LAST_SHARE, (signal) => race.stage(COMPARISON_STAGE, finalists, inputs, MOST_SEEDS, base, signal));
  return { winner, candidates, runTime, ...compare(finalists) };
}

export function compare([winner, defaults]: Entrant[]): Pick<Finding, "verdict" | "comparison"> {
  const differences = winner.rows.map(({ summary }, at) => Math.log(summary.size / defaults.rows[at].summary.size));
  if (differences.length === 0) return { verdict: "no-time", comparison: null };
  const change = Math.expm1(mean(differences));
  const p = signFlipProbability(differences);
  return {
    verdict: p > SIGNIFICANCE ? "noise" : change < 0 ? "better" : "worse",
    comparison: { pairs: differences.length, change, p },
  };
}
