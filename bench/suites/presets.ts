import { generate } from "../../src/index.js";
import { mean } from "../../src/support/statistics.js";
import type { Context, Specimen } from "../context.js";
import { pick, seedsOf } from "../context.js";
import { specimenOf } from "../corpus.js";
import { judge, table } from "../output.js";
import { search } from "../processes.js";

/** Each preset beside no preset, on the texts that it names. Counted steps leave the clock's noise out. */
export async function presets(context: Context): Promise<void> {
  const all = [...context.small, ...context.large, ...context.long];
  const words = (["thue-morse", "paperfolding", "tribonacci"] as const).map((family) =>
    specimenOf(context.scratch, family, generate(family, { length: 10_000 })),
  );
  const cases: [string, Specimen[], number][] = [
    ["words", words, 100_000],
    ["prose", pick(all, "alice29.txt", "fields.c"), 1e6],
    ["histories", pick(all, "semver-history.txt", "commonmark-history.txt"), 1.5e6],
    ["genomes", pick(all, "sars-cov-2.dna", "saureus.dna"), 1e6],
  ];
  const row = table("Mean sizes without and with a preset", ["Preset", "Text", "Steps", "Without", "With"]);
  for (const [preset, specimens, steps] of cases) {
    for (const { name, path } of specimens) {
      const flags = ["--steps", Math.ceil(steps * context.scale), "--no-bound"];
      const [without, using] = [[], ["--preset", preset]].map((more) =>
        mean(seedsOf(context, 2).map((seed) => search(path, ...flags, ...more, "--seed", seed).result.size)),
      );
      row(preset, name, flags[1], without.toFixed(1), using.toFixed(1));
      judge(context, "floor", using <= 1.001 * without + 0.5, `${preset} is no worse than no preset on ${name}`);
    }
  }
}
