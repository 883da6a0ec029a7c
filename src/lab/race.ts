import type { Settings } from "../engine/settings.js";
import { mean } from "../support/statistics.js";
import { layer } from "./config.js";
import type { Ledger, Place, Row } from "./ledger.js";
import type { KnownText } from "./record.js";
import { type Job, type Runner, runJobs } from "./runner.js";

/** A candidate's rows on the texts and seeds that all its rivals have finished too, in one order. */
export interface Entrant {
  variant: Settings;
  rows: Row[];
}

export interface Track {
  runner: Runner;
  ledger: Ledger;
  texts: KnownText[];
  onRun(): void;
}

/** Runs variants on common texts and seeds. */
export class Race {
  private readonly track: Track;
  private jobs = 0;
  private nextSeed: number;

  constructor(track: Track, firstSeed: number) {
    this.track = track;
    this.nextSeed = firstSeed;
  }

  /** A stage on fresh seeds, a whole heat at a time, so that an early end wastes little. It adds to the entrants' rows. */
  async stage(
    stage: number,
    entrants: Entrant[],
    inputs: number[],
    seeds: number,
    base: Settings,
    signal: AbortSignal,
  ): Promise<void> {
    const { runner, ledger, texts, onRun } = this.track;
    const places = new Map<number, Place>();
    const heats = Array.from({ length: seeds }, () => this.nextSeed++).flatMap((seed) =>
      inputs.map((input) =>
        entrants.map(({ variant }): Job => {
          const id = this.jobs++;
          places.set(id, { job: id, input, variant: { ...variant }, stage });
          return { id, text: texts[input], settings: { ...layer(base, variant), seed } };
        }),
      ),
    );
    await runJobs(runner, heats.flat(), signal, ({ id }, outcome) => {
      ledger.enter(places.get(id) as Place, outcome);
      onRun();
    });
    for (const heat of heats.filter((jobs) => jobs.every(({ id }) => ledger.rows.has(id)))) {
      for (const [at, { id }] of heat.entries()) entrants[at].rows.push(ledger.rows.get(id) as Row);
    }
  }
}

/** By the geometric mean of their sizes; of equal ones, the quicker first. */
export function ranked(entrants: Entrant[]): Entrant[] {
  const size = ({ rows }: Entrant): number => mean(rows.map(({ summary }) => Math.log(summary.size)));
  const time = ({ rows }: Entrant): number => mean(rows.map(({ summary }) => summary.secondsToBest));
  return entrants.toSorted((a, b) => size(a) - size(b) || time(a) - time(b) || 0);
}
