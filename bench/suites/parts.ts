import { readFileSync } from "node:fs";
import { now } from "../../src/engine/clock.js";
import { IndexedText } from "../../src/engine/indexed-text.js";
import { availableMemory } from "../../src/engine/memory.js";
import { withPool } from "../../src/engine/pool.js";
import { type RunOptions, runSearch } from "../../src/engine/run-search.js";
import { type Context, pick } from "../context.js";
import { change, geometricMean, table } from "../output.js";

const SEEDS = [1, 2];

const VARIANTS: Record<string, Partial<Pick<RunOptions, "settings" | "without">>> = {
  "All parts": {},
  "No ejection": { without: "ejection" },
  "No reversal": { without: "reversal" },
  "No squeezing": { without: "squeezing" },
  "No grafting": { without: "grafting" },
  "No shaking": { without: "shaking" },
  "No levels": { settings: { forest: "link-cut" } },
  "No tempering": { settings: { exchange: "crossover" } },
  "No crossover": { settings: { exchange: "tempering" } },
};

/** What each part of the search is worth. */
export async function parts(context: Context): Promise<void> {
  const time = 3 * context.scale;
  const row = table(`Each part switched off, ${time} s on 2 threads, mean of ${SEEDS.length} seeds`, [
    "Text",
    ...Object.keys(VARIANTS),
  ]);
  for (const { name, path } of pick(context.small, "grammar.lsp", "cp.html", "lcet10.txt", "semver-history.txt")) {
    const means: number[] = [];
    for (const { settings, without } of Object.values(VARIANTS)) {
      const sizes: number[] = [];
      for (const seed of SEEDS) {
        const text = new IndexedText(readFileSync(path));
        const options = {
          text,
          without,
          settings: { ...settings, time, seed, bound: false },
          began: now(),
          memory: availableMemory(),
        };
        sizes.push((await withPool(2, (threads) => runSearch({ ...options, threads }))).size);
      }
      means.push(geometricMean(sizes));
    }
    row(name, means[0], ...means.slice(1).map((mean) => change(mean, means[0])));
  }
}
