import type { Settings } from "../engine/plan/settings.js";
import { mergeSettings } from "../engine/plan/settings.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import type { JobKey, Row } from "../runs/rows.js";
import { mean } from "../support/statistics.js";
import type { JobResults } from "./job-results.js";
import { type Job, type Runner, runJobs } from "./runner.js";

/** Settings under test, with their rows for the texts and seeds that all candidates have finished, in one order. */
export interface Candidate {
  variant: Settings;
  rows: Row[];
}

interface RaceSetup {
  runner: Runner;
  results: JobResults;
  texts: HashedText[];
  onRun(): void;
}

/** Runs the candidates of a tuning on the same texts and seeds, so that their sizes can be compared in pairs. */
export class Race {
  private readonly setup: RaceSetup;
  private nextJobId = 0;
  private nextSeed: number;

  constructor(setup: RaceSetup, firstSeed: number) {
    this.setup = setup;
    this.nextSeed = firstSeed;
  }

  /**
   * Runs the candidates on fresh seeds, and adds to their rows. Jobs go in groups of one text and seed, and only
   * finished groups count, so that an early end wastes little.
   */
  async stage(
    stage: number,
    candidates: Candidate[],
    inputs: number[],
    seeds: number,
    base: Settings,
    signal: AbortSignal,
  ): Promise<void> {
    const { runner, results, texts, onRun } = this.setup;
    const keys = new Map<number, JobKey>();
    const groups = Array.from({ length: seeds }, () => this.nextSeed++).flatMap((seed) =>
      inputs.map((input) =>
        candidates.map(({ variant }): Job => {
          const id = this.nextJobId++;
          keys.set(id, { job: id, input, variant: { ...variant }, stage });
          return { id, text: texts[input], settings: { ...mergeSettings(base, variant), seed } };
        }),
      ),
    );
    await runJobs(runner, groups.flat(), signal, ({ id }, outcome) => {
      results.add(keys.get(id) as JobKey, outcome);
      onRun();
    });
    for (const group of groups.filter((jobs) => jobs.every(({ id }) => results.rows.has(id)))) {
      for (const [at, { id }] of group.entries()) candidates[at].rows.push(results.rows.get(id) as Row);
    }
  }
}

/** The best first, by the geometric mean of their sizes; of equal ones, the quicker first. */
export function ranked(candidates: Candidate[]): Candidate[] {
  const size = ({ rows }: Candidate): number => mean(rows.map(({ summary }) => Math.log(summary.size)));
  const time = ({ rows }: Candidate): number => mean(rows.map(({ summary }) => summary.secondsToBest));
  return candidates.toSorted((a, b) => size(a) - size(b) || time(a) - time(b) || 0);
}
