import { readFileSync } from "node:fs";
import type { PlannerOptions } from "../../src/engine/plan/chains.js";
import { Planner } from "../../src/engine/plan/planner.js";
import type { Settings } from "../../src/engine/plan/settings.js";
import { runSearch } from "../../src/engine/run-search.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { now } from "../../src/engine/threads/clock.js";
import { type Thread, withPool } from "../../src/engine/threads/pool.js";
import { availableMemory } from "../../src/support/memory.js";
import { mean } from "../../src/support/statistics.js";
import { generate } from "../../src/words/generate.js";
import { type Context, pick } from "../context.js";
import { standardError, table } from "../output.js";
import { readInstances } from "./optima.js";

type Variant = Partial<Pick<PlannerOptions, "settings" | "without">>;

const VARIANTS: Record<string, Variant> = {
  Ejection: { without: "ejection" },
  Reversal: { without: "reversal" },
  Squeezing: { without: "squeezing" },
  Grafting: { without: "grafting" },
  Tempering: { settings: { exchange: "crossover" } },
  Crossover: { settings: { exchange: "tempering" } },
  "Other starts": { settings: { start: "lzrr" } },
};

/** Texts whose sizes are added up. The short ones run on several chains, where tempering has rungs to work with. */
interface Workload {
  name: string;
  texts: Uint8Array[];
  time: number;
  chains: number;
  seeds: number;
  /** The parts to leave out, in turn. */
  parts: string[];
  settings?: Settings;
}

const MOVES_AND_EXCHANGE = ["Ejection", "Reversal", "Squeezing", "Grafting", "Tempering", "Crossover"];
const TOO_HOT = { parts: ["Tempering"], settings: { hot: 0.4, cold: 0.3 } };

/** The rows of optima.tsv that take the search longest. */
const HARD_ROWS = ["paper2, first 1000", "paper2, first 3000", "asyoulik.txt, first 2000"];

export function hardOptima(folder: string): Uint8Array[] {
  return readInstances(folder).flatMap(({ title, text }) => (HARD_ROWS.includes(title) ? [text] : []));
}

function workloads(context: Context): Workload[] {
  const read = (name: string): Uint8Array => readFileSync(pick([...context.small, ...context.large], name)[0].path);
  const genomes = generate("copies", { order: 5, base: read("saureus.dna").subarray(0, 20_000), rate: 0.01 });
  const words = (["thue-morse", "paperfolding", "period-doubling"] as const).map((family) =>
    generate(family, { length: 20_000 }),
  );
  const [prose, optima] = [[read("alice29.txt")], context.optima === undefined ? [] : hardOptima(context.optima)];
  const parts = MOVES_AND_EXCHANGE;
  return [
    { name: "Genomes", texts: [genomes], time: 1, chains: 2, seeds: 8, parts },
    { name: "History", texts: [read("semver-history.txt")], time: 1, chains: 2, seeds: 8, parts },
    { name: "Hard optima", texts: optima, time: 0.5, chains: 4, seeds: 8, parts },
    { name: "Words", texts: words, time: 0.15, chains: 4, seeds: 12, parts },
    { name: "Prose", texts: prose, time: 2, chains: 2, seeds: 10, parts: ["Squeezing", "Tempering", "Other starts"] },
    { name: "Hard optima, too hot", texts: optima, time: 0.5, chains: 4, seeds: 12, ...TOO_HOT },
    { name: "Prose, too hot", texts: prose, time: 2, chains: 2, seeds: 8, ...TOO_HOT },
  ].filter(({ texts }) => texts.length > 0);
}

/** What each part of the search is worth, where it should matter. Each thread does runs of its own, once it is warm. */
export async function parts(context: Context): Promise<void> {
  const row = table("Phrases with all parts, and further phrases without each: mean ± standard error", [
    "Texts",
    "All parts",
    ...Object.keys(VARIANTS),
  ]);
  await withPool(2, async (threads) => {
    for (const { name, texts, time, chains, seeds, parts, settings: common } of workloads(context)) {
      const indexed = texts.map((text) => new IndexedText(text));
      const variants = [{}, ...parts.map((part) => VARIANTS[part])];
      const sizes = variants.map(() => new Array<number>(seeds).fill(0));
      // The variants take turns, so that a drift of the machine's speed meets them alike. The first runs only warm up.
      const warmUp = threads.flatMap(() => [0, 0].map((variant) => ({ seed: seeds, variant })));
      const jobs = [
        ...warmUp,
        ...[...sizes[0].keys()].flatMap((seed) => variants.map((_, variant) => ({ seed, variant }))),
      ].values();
      const serve = async (thread: Thread): Promise<void> => {
        for (const { seed, variant } of jobs) {
          const { settings, without }: Variant = variants[variant];
          const own = { ...common, ...settings, time: time * context.scale, chains, seed, bound: false };
          for (const text of indexed) {
            const planner = new Planner({
              settings: own,
              textLength: text.length,
              threads: 1,
              memory: availableMemory(),
              without,
            });
            const { size } = await runSearch({ text, threads: [thread], planner, began: now() });
            if (seed < seeds) sizes[variant][seed] += size;
          }
        }
      };
      await Promise.all(threads.map(serve));
      const [all, ...others] = sizes;
      const cells = others.map((each) => {
        const error = Math.hypot(standardError(each), standardError(all));
        return `${(mean(each) - mean(all)).toFixed(1)} ± ${error.toFixed(1)}`;
      });
      row(name, mean(all).toFixed(1), ...Object.keys(VARIANTS).map((part) => cells[parts.indexOf(part)] ?? ""));
    }
  });
}
