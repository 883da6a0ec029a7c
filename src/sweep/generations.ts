import { modelOf, type Settings } from "../engine/plan/settings.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import type { Scheme } from "../scheme/scheme.js";
import type { JobResults } from "./job-results.js";
import { type Job, type Runner, runJobs } from "./runner.js";

/** Each generation's seeds lie this far above the last one's. */
const SEED_STRIDE = 1_000_000;
/** How many of a generation's schemes are crossed. */
const MOST_PARENTS = 8;

interface GenerationOptions {
  runner: Runner;
  results: JobResults;
  text: HashedText;
  settings: Settings;
  seeds: number[];
  generations: number;
  signal: AbortSignal | undefined;
  onRun(job: number): void;
}

/**
 * Lets the runs of a sweep work together on one text. Each generation starts from one scheme, and a last job crosses its
 * best results into the next one's start. Schemes that are still needed are saved, so that a sweep can resume.
 */
export async function runGenerations({
  runner,
  results,
  text,
  settings,
  seeds,
  generations,
  signal,
  onRun,
}: GenerationOptions): Promise<void> {
  const jobsPerGeneration = seeds.length + 1;
  const crossoverIdOf = (generation: number): number => generation * jobsPerGeneration + seeds.length;
  let first = generations;
  while (first > 0 && results.savedScheme(crossoverIdOf(first - 1)) === undefined) first--;
  for (let stage = first; stage < generations && !signal?.aborted; stage++) {
    const start = stage === 0 ? settings.start : results.savedScheme(crossoverIdOf(stage - 1));
    const jobs = seeds.map(
      (seed, at): Job => ({
        id: stage * jobsPerGeneration + at,
        text,
        settings: { ...settings, start, seed: seed + stage * SEED_STRIDE },
      }),
    );
    const missing = jobs.filter(({ id }) => !results.rows.has(id) || results.savedScheme(id) === undefined);
    await runJobs(runner, missing, signal, ({ id }, outcome) => {
      if (outcome.summary.stop !== "interrupted") results.saveScheme(id, outcome.scheme);
      results.add({ job: id, input: 0, variant: {}, stage }, outcome);
      onRun(id);
    });
    if (signal?.aborted) return;
    const [best, ...partners] = jobs
      .map(({ id }) => results.savedScheme(id) as Scheme)
      .sort((a, b) => a.size - b.size)
      .slice(0, MOST_PARENTS);
    const crossover: Job = {
      id: crossoverIdOf(stage),
      text,
      settings: {
        model: modelOf(settings),
        kernel: settings.kernel,
        maxHeight: settings.maxHeight,
        start: best,
        steps: 0,
        chains: 1,
        bound: false,
      },
      partners,
    };
    await runJobs(runner, [crossover], signal, ({ id }, { scheme, summary }) => {
      results.keepIfBest(0, scheme, settings.maxHeight, id);
      if (summary.stop === "interrupted") return;
      results.saveScheme(id, scheme);
      for (let earlier = stage * jobsPerGeneration - 1; earlier < id; earlier++) results.dropScheme(earlier);
    });
  }
}
