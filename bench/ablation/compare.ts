import { Piscina } from "piscina";
import { mean } from "../../src/support/statistics.js";
import type { Outcome, Trial, Variant } from "./trial.js";
import type { Workload } from "./workloads.js";

/** What a variant does to one workload: the percent by which its figure gets worse, and the standard error of that. */
export interface Effect {
  workload: string;
  loss: number;
  error: number;
}

/** An effect is above the noise from this many standard errors on. Among hundreds of comparisons, two would often be chance. */
const SIGNIFICANT = 3;
/** Counted trials take one thread each, and so many run side by side. */
const CORES = 2;

export function isAboveNoise({ loss, error }: Effect): boolean {
  return Math.abs(loss) > SIGNIFICANT * error;
}

/** Runs variants beside the usual search, with the same seeds. */
export class Comparison {
  private readonly pool = new Piscina({
    filename: new URL("./trial.js", import.meta.url).href,
    minThreads: CORES,
    maxThreads: CORES,
    atomics: "disabled",
  });
  private readonly usual = new Map<Workload, Outcome[]>();

  constructor(private readonly seeds: number[]) {}

  /** On each of the workloads that the variant changes at all. Timed ones have the machine to themselves. */
  async effects(workloads: Workload[], variant: Variant): Promise<Effect[]> {
    const effects = await Promise.all(workloads.filter(isCounted).map((each) => this.effectOn(each, variant)));
    for (const workload of workloads) if (!isCounted(workload)) effects.push(await this.effectOn(workload, variant));
    return effects.filter((effect) => effect !== undefined);
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async effectOn(workload: Workload, variant: Variant): Promise<Effect | undefined> {
    const paths = Object.keys(variant.thresholds ?? {});
    const usual = await this.usualOutcomes(workload);
    if (paths.length > 0 && !usual.some(({ read }) => paths.some((path) => read.includes(path)))) return undefined;
    const [first] = await this.run(workload, variant, this.seeds.slice(0, 1));
    // Counted steps that end alike have not met the variant.
    if (isCounted(workload) && endsAlike(first, usual[0])) return undefined;
    return effectOf(workload, usual, [first, ...(await this.run(workload, variant, this.seeds.slice(1)))]);
  }

  /** Every variant is compared with these, so they have twice the seeds. */
  private async usualOutcomes(workload: Workload): Promise<Outcome[]> {
    const seeds = [...this.seeds, ...this.seeds.map((seed) => seed + this.seeds.length)];
    const outcomes = this.usual.get(workload) ?? (await this.run(workload, {}, seeds));
    this.usual.set(workload, outcomes);
    return outcomes;
  }

  private async run(workload: Workload, variant: Variant, seeds: number[]): Promise<Outcome[]> {
    const trials = seeds.map(
      (seed): Trial => ({ ...workload, ...variant, settings: { ...workload.settings, ...variant.settings, seed } }),
    );
    if (isCounted(workload)) return Promise.all(trials.map((trial) => this.pool.run(trial)));
    const outcomes: Outcome[] = [];
    for (const trial of trials) outcomes.push(await this.pool.run(trial));
    return outcomes;
  }
}

function isCounted({ settings }: Workload): boolean {
  return settings.steps !== undefined;
}

function endsAlike(first: Outcome, second: Outcome): boolean {
  return first.size === second.size && first.bound === second.bound;
}

/** The spread is pooled, since a variant has few seeds. Figures are whole numbers, so it is never taken as less than rounding's. */
function effectOf({ name, figure }: Workload, usual: Outcome[], varied: Outcome[]): Effect {
  const groups = [usual, varied].map((outcomes) => outcomes.map((outcome) => outcome[figure]));
  const [before, after] = groups.map((values) => mean(values));
  const squares = groups.flatMap((values) => values.map((value) => (value - mean(values)) ** 2));
  const variance = Math.max((mean(squares) * squares.length) / (squares.length - 2), figure === "seconds" ? 0 : 1 / 12);
  const sign = figure === "bound" || figure === "steps" ? -1 : 1;
  return {
    workload: name,
    loss: (100 * sign * (after - before)) / before,
    error: (100 * Math.sqrt(variance * (1 / usual.length + 1 / varied.length))) / before,
  };
}
