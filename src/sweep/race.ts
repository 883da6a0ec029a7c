import type { HashedText } from "../engine/hashed-text.js";
import type { Settings } from "../engine/settings.js";
import { mergeSettings } from "../engine/settings.js";
import type { JobKey, Row } from "../runs/rows.js";
import { mean } from "../support/statistics.js";
import type { JobResults } from "./job-results.js";
import { type Job, type Runner, runJobs } from "./runner.js";

/** A candidate's rows on the texts and seeds that all its rivals have finished too, in one order. */
export interface Candidate {
  variant: Settings;
  rows: Row[];
}

export interface RaceSetup {
  runner: Runner;
  results: JobResults;
  texts: HashedText[];
  onRun(): void;
}

/** Runs variants on common texts and seeds. */
export class Race {
  private readonly track: RaceSetup;
  private jobs = 0;
  private nextSeed: number;

  constructor(track: RaceSetup, firstSeed: number) {
    this.track = track;
    this.nextSeed = firstSeed;
  }

  /** A stage on fresh seeds, a whole heat at a time, so that an early end wastes little. It adds to the entrants' rows. */
  async stage(
    stage: number,
    entrants: Candidate[],
    inputs: number[],
    seeds: number,
    base: Settings,
    signal: AbortSignal,
  ): Promise<void> {
    const { runner, results, texts, onRun } = this.track;
    const places = new Map<number, JobKey>();
    const heats = Array.from({ length: seeds }, () => this.nextSeed++).flatMap((seed) =>
      inputs.map((input) =>
        entrants.map(({ variant }): Job => {
          const id = this.jobs++;
          places.set(id, { job: id, input, variant: { ...variant }, stage });
          return { id, text: texts[input], settings: { ...mergeSettings(base, variant), seed } };
        }),
      ),
    );
    await runJobs(runner, heats.flat(), signal, ({ id }, outcome) => {
      results.enter(places.get(id) as JobKey, outcome);
      onRun();
    });
    for (const heat of heats.filter((jobs) => jobs.every(({ id }) => results.rows.has(id)))) {
      for (const [at, { id }] of heat.entries()) entrants[at].rows.push(results.rows.get(id) as Row);
    }
  }
}

/** By the geometric mean of their sizes; of equal ones, the quicker first. */
export function ranked(entrants: Candidate[]): Candidate[] {
  const size = ({ rows }: Candidate): number => mean(rows.map(({ summary }) => Math.log(summary.size)));
  const time = ({ rows }: Candidate): number => mean(rows.map(({ summary }) => summary.secondsToBest));
  return entrants.toSorted((a, b) => size(a) - size(b) || time(a) - time(b) || 0);
}
